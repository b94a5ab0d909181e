/* Numbers and ranges as scenarios write them. */
#pragma once

#include "core/value.h"

/* Also takes 1_000_000 and 2/3. */
bool scenario_number(const struct value *value, double *number);

/* Advice for text that looks like a mistyped number, to end a message with; else "". */
const char *scenario_number_hint(const struct value *value);

/* For messages: 'text', a list, a mapping or nothing. */
const char *value_describe(const struct value *value, char buffer[80]);

/* Whether the value is a mapping that has `from`, `to` or `step`. */
bool is_range(const struct value *value);

/* A new list of the values that a list, a {from, to, step} or a single value stands for.
 * `name` is for messages. NULL after an error, such as more than `most` values. */
struct value *expand_values(const struct value *value, const char *name, size_t most,
                            struct arena *arena, struct error *error);
