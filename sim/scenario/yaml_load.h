/* YAML text to a tree of values that remember where they were typed.
 * Every scalar but null becomes text: the key table decides what it means. */
#pragma once

#include "core/value.h"

enum { YAML_MOST_BYTES = 1 << 20, YAML_MOST_DEPTH = 32, YAML_MOST_VALUES = 100000 };

/* The text may be in any encoding, and typeset: see core/encoding.h and typography.h.
 * With `locate`, values get their line and column in `source`; without, `source` alone. */
struct value *yaml_load(const char *bytes, size_t length, const char *source, bool locate,
                        struct arena *arena, struct error *error);

/* "FILE:LINE:COLUMN: message" */
void origin_record(struct error *error, struct origin origin, const char *format, ...)
    PRINTF_LIKE(3);
#define FAIL_AT(...) (origin_record(__VA_ARGS__), false)
