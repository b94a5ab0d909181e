/* Advice on a word that is none of the allowed names. The lists of names end with NULL. */
#pragma once

#include "core/synonyms.h"
#include "core/text.h"

/* Each appends a clause without a full stop, and gives whether it had one. */

/* By what the word means: it lacks its unit, has another unit, or is a near synonym. */
bool hint_by_meaning(struct text *out, enum term_kind kind, const char *word,
                     const char *const *names);

/* By a slip of the hand, unless the word or the part that differs has a meaning of its own. */
bool hint_by_spelling(struct text *out, enum term_kind kind, const char *word,
                      const char *const *names);

/* The one, or else the other. */
bool hint(struct text *out, enum term_kind kind, const char *word, const char *const *names);

/* Appends "allowed here: a or b", or the like, behind whatever advice the text holds. */
void hint_append_allowed(struct text *advice, const char *where, const char *const *names);
