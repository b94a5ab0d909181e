/* Numbers and ranges as scenarios write them. */
#pragma once

#include "core/value.h"

/* In the forms of parse_written_number. */
bool scenario_number(const struct value *value, double *number);

/* Advice for text that looks like a mistyped number, to end a message with; else "". */
const char *scenario_number_hint(const struct value *value);

/* For messages: 'text', a list of 3, a mapping or nothing. */
const char *value_describe(const struct value *value, char buffer[80]);

/* Whether the value is a mapping that has `from`, `to` or `step`. */
bool is_range(const struct value *value);

/* Whether A:B:C ends on its limit only in Python's order, with the step last. */
bool range_looks_swapped(const struct value *value);

/* A new list of the values that a list, a {from, to, step} or a single value stands for. Where
 * each is one number (`numeric`), MATLAB's -10:2:10 and [0 2 4] are understood too.
 * `name` is for messages. NULL after an error, such as more than `most` values. */
struct value *expand_values(const struct value *value, const char *name, size_t most, bool numeric,
                            struct arena *arena, struct error *error);
