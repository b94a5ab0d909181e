/* Keys and choices in the words of a paper. */
#pragma once

#include "core/arena.h"

struct key_words {
    const char *label; /* "Timing offset" */
    const char *unit;  /* "µs", or NULL */
};

/* For a dotted key. `with_owner` adds the first index too: "Power of user 0". Never NULL. */
struct key_words key_words(const char *path, bool with_owner, struct arena *arena);

/* Whether the key's label is in the table, and is not just its name with blanks. */
bool key_has_label(const char *path);

/* "16QAM" for 16qam. NULL if the word is written as it is typed. */
const char *choice_words(const char *word);

/* Whether the key's choices say what they are without its label, as "16QAM" does. */
bool choices_stand_alone(const char *path);
