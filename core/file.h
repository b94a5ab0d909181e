/* Whole-file reads, and writes that either complete or leave the old file alone. */
#pragma once

#include <limits.h>
#include <stddef.h>

#include "core/error.h"
#include "core/text.h"

/* Appends the file to `out`. A file beyond `most_bytes` is an error. */
bool file_read(const char *path, size_t most_bytes, struct text *out, struct error *error);

bool file_exists(const char *path);

/* Where a write to the path would land: behind any symbolic links, whether or not a file is there
 * yet. False, with errno set, for a loop or too long a name. */
bool file_follow_links(const char *path, char target[PATH_MAX]);

/* Whether the two paths lead to one file, or would once it is written. */
bool file_is_same(const char *a, const char *b);

struct file_use {
    const char *path; /* NULL if there is no such file this time */
    const char *role; /* for a message: "the figure" */
};

/* Refuses two uses of one file. They come in the order of use: an input, then the outputs. */
bool file_check_apart(const struct file_use *uses, size_t count, struct error *error);

/* Makes this process the path's only writer until the arena is freed, or the process dies. Also
 * checks that it can write, and removes the drafts of a writer that was killed. */
bool file_claim(const char *path, struct arena *arena, struct error *error);

/* Finds out now whether file_replace could work later. Leaves nothing behind. */
bool file_check_writable(const char *path, struct error *error);

/* Writes beside the final name, syncs and renames. A symbolic link keeps pointing at the file. */
bool file_replace(const char *path, const void *bytes, size_t count, struct error *error);

/* file_replace in two steps, for a caller that has something to do just before the rename. */
struct file_draft {
    const char *path;
    char target[PATH_MAX], folder[PATH_MAX], name[PATH_MAX + 80];
    char stem[32]; /* with which the names of the target's drafts and of its lock begin */
    int descriptor;
    bool is_reproducible; /* then the commit does not wait for the disk */
};

/* A draft that was written must be committed or discarded. A step that fails leaves none. */
bool file_draft_write(struct file_draft *draft, const char *path, const void *bytes, size_t count,
                      struct error *error);
bool file_draft_commit(const struct file_draft *draft, struct error *error);
void file_draft_discard(const struct file_draft *draft);

/* The folder that holds the path's last part. */
void file_folder(const char *path, char folder[PATH_MAX]);

/* The path's last ".suffix", or the empty string at its end. */
const char *file_extension(const char *path);

/* The path with another extension; NULL if memory ran out. */
const char *file_with_extension(struct arena *arena, const char *path, const char *extension);

/* The part after the last slash. */
const char *file_base_name(const char *path);
