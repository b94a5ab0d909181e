/* Whole-file reads, and writes that either complete or leave the old file alone. */
#pragma once

#include <stddef.h>

#include "core/error.h"
#include "core/text.h"

/* Appends the file to `out`. A file beyond `most_bytes` is an error. */
bool file_read(const char *path, size_t most_bytes, struct text *out, struct error *error);

bool file_exists(const char *path);

/* Whether the two paths lead to one existing file. */
bool file_is_same(const char *a, const char *b);

/* Makes this process the path's only writer until the arena is freed, or the process dies. Also
 * checks that it can write, and removes the drafts of a writer that was killed. */
bool file_claim(const char *path, struct arena *arena, struct error *error);

/* Finds out now whether file_replace could work later. Leaves nothing behind. */
bool file_check_writable(const char *path, struct error *error);

/* Writes beside the final name, syncs and renames. A symbolic link keeps pointing at the file. */
bool file_replace(const char *path, const void *bytes, size_t count, struct error *error);

/* The path's last ".suffix", or the empty string at its end. */
const char *file_extension(const char *path);

/* The path with another extension; NULL if memory ran out. */
const char *file_with_extension(struct arena *arena, const char *path, const char *extension);

/* The part after the last slash. */
const char *file_base_name(const char *path);
