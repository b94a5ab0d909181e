/* A tree of JSON-like values: parsed scenarios, resolved settings, reports and traces.
 *
 * Nodes live in an arena. Every builder accepts a NULL parent and then returns NULL, so code that
 * builds a tree checks arena->failed once, at the end. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/arena.h"
#include "core/text.h"

enum value_kind {
    VALUE_NULL,
    VALUE_BOOL,
    VALUE_INTEGER,
    VALUE_UNSIGNED, /* above INT64_MAX */
    VALUE_REAL,
    VALUE_TEXT,
    VALUE_LIST,
    VALUE_MAP,
};

/* Where the user typed something. Line 0 stands for a command-line option. */
struct origin {
    const char *source;
    uint32_t line, column;
};

struct value {
    enum value_kind kind;
    bool rounded; /* see sim/scenario/rounded.h */
    union {
        bool flag;
        int64_t integer;
        uint64_t large;
        double real;
        const char *text;
    };
    const char *key; /* within a map */
    struct origin origin, key_origin;
    struct value *first, *last, *next;
    size_t count;
    struct arena *arena;
};

#define VALUE_EACH(child, parent) \
    for (const struct value *(child) = value_first(parent); child; (child) = (child)->next)

static inline const struct value *value_first(const struct value *parent)
{
    return parent ? parent->first : NULL;
}

struct value *value_new(struct arena *arena, enum value_kind kind);

/* A deep copy, outside any parent. Strings are shared with the original. */
struct value *value_copy(struct arena *arena, const struct value *original);

void value_append(struct value *parent, struct value *child);
void value_remove(struct value *parent, const struct value *child);

/* NULL unless `map` is a map with that key. */
struct value *value_get(const struct value *map, const char *key);

/* Append a new child. `key` is NULL within a list. Strings are copied; NaN becomes null. */
struct value *value_add(struct value *parent, const char *key, enum value_kind kind);
struct value *value_add_bool(struct value *parent, const char *key, bool flag);
struct value *value_add_integer(struct value *parent, const char *key, int64_t integer);
struct value *value_add_unsigned(struct value *parent, const char *key, uint64_t whole);
struct value *value_add_real(struct value *parent, const char *key, double real);
struct value *value_add_text(struct value *parent, const char *key, const char *text);
struct value *value_add_copy(struct value *parent, const char *key, const struct value *original);

/* A single-precision result, cut to the digits that it holds. */
struct value *value_add_float(struct value *parent, const char *key, float real);

/* [re, im] */
struct value *value_add_complex(struct value *parent, const char *key, float complex number);

void value_write_json(const struct value *value, struct text *out);

/* Block style, with short collections on one line. */
void value_write_yaml(const struct value *value, struct text *out);

/* YAML on a single line. */
void value_write_flow(const struct value *value, struct text *out);
