/* The one way to save results to a user's file: as its only writer, and without losing anything
 * that another program has put there. */
#pragma once

#include <limits.h>

#include "results/results.h"

/* What becomes of a file that is already there. */
enum save_mode {
    SAVE_CONTINUE,  /* the new results carry on from it */
    SAVE_SUPERSEDE, /* they take its place, once the caller has seen that they hold all of it */
    SAVE_FRESH,     /* it is given up unread */
};

struct save_file {
    const char *path;
    bool has_earlier; /* there is a file for save_read_earlier */
    bool is_claimed;  /* else it can only be read, for the reason in `refusal` */
    struct error refusal;
    struct releases releases;     /* that have written to it */
    char warning[PATH_MAX + 100]; /* for the user, of the last save; or empty */

    enum save_mode mode;
    const char *release;
    struct arena *arena;
    bool is_expendable; /* the file may be replaced as long as it has this fingerprint */
    uint64_t fingerprint;
};

/* Checks the name, and makes this process the file's only writer until the arena is freed.
 * `release` is the writing program's. Under SAVE_CONTINUE a file that cannot be written is opened
 * unclaimed, since it may need nothing more. */
bool save_open(struct save_file *file, const char *path, enum save_mode mode, const char *release,
               struct arena *arena, struct error *error);

/* Reads what the file holds. The error advises to replace it only if it is of no use to anyone. */
bool save_read_earlier(struct save_file *file, struct arena *arena, struct results *earlier,
                       struct error *error);

/* Replaces the file in one step: after any failure it is the old one, or absent. A file that was
 * never read, or that another program has written to or still has open for writing, is kept under
 * another name, which `warning` gives. */
bool save_results(struct save_file *file, const struct results *results, struct error *error);

/* Finds out now whether a figure or the like could be written there, and would replace no results.
 */
bool save_check_other_output(const char *path, struct error *error);
