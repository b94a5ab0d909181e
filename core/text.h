/* A growing string. Start from {0}; a failed allocation is sticky and later appends do nothing. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/arena.h"

struct text {
    char *bytes;
    size_t length, capacity;
    bool failed;
};

void text_append_bytes(struct text *text, const void *bytes, size_t count);
void text_append(struct text *text, const char *string);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2);

/* The shortest decimal form that reads back as the same double. */
void text_append_real(struct text *text, double number);

/* Appends with each control character as a space, for terminals and figures. */
void text_append_printable(struct text *text, const char *string);

/* Never NULL. */
const char *text_string(const struct text *text);

/* Moves the string into the arena and empties the text. NULL if memory ran out at any point. */
const char *text_finish(struct text *text, struct arena *arena);

void text_free(struct text *text);

/* A whole string as a finite decimal number. */
bool parse_real(const char *string, double *number);

/* Insertions, deletions, replacements and swaps of neighbours, ignoring case. */
size_t edit_distance(const char *a, const char *b);

/* The name nearest to `word` in a NULL-terminated list, if it could be a misspelling of it.
 * For the field's own words, core/hints.h also knows what they mean. */
const char *nearest_name(const char *word, const char *const *names);

/* "a, b or c" from a NULL-terminated list. */
void text_append_choices(struct text *text, const char *const *names);
