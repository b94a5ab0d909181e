#include "core/value.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct value *value_new(struct arena *arena, enum value_kind kind)
{
    struct value *value = ARENA_NEW(arena, struct value, 1);
    if (value) {
        value->kind = kind;
        value->arena = arena;
    }
    return value;
}

struct value *value_copy(struct arena *arena, const struct value *original)
{
    struct value *copy = original ? value_new(arena, original->kind) : NULL;
    if (!copy)
        return NULL;
    *copy = *original;
    copy->first = copy->last = copy->next = NULL;
    copy->count = 0;
    copy->arena = arena;
    VALUE_EACH (child, original)
        value_append(copy, value_copy(arena, child));
    return arena->failed ? NULL : copy;
}

void value_append(struct value *parent, struct value *child)
{
    if (!parent || !child)
        return;
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
}

void value_remove(struct value *parent, const struct value *child)
{
    struct value *previous = NULL;
    for (struct value *at = parent->first; at; previous = at, at = at->next) {
        if (at != child)
            continue;
        *(previous ? &previous->next : &parent->first) = at->next;
        if (parent->last == at)
            parent->last = previous;
        parent->count--;
        return;
    }
}

struct value *value_get(const struct value *map, const char *key)
{
    if (!map || map->kind != VALUE_MAP)
        return NULL;
    for (struct value *child = map->first; child; child = child->next)
        if (strcmp(child->key, key) == 0)
            return child;
    return NULL;
}

static struct value *adopt(struct value *parent, const char *key, struct value *child)
{
    if (!child)
        return NULL;
    child->key = key ? arena_copy_text(parent->arena, key) : NULL;
    if (key && !child->key)
        return NULL;
    value_append(parent, child);
    return child;
}

struct value *value_add(struct value *parent, const char *key, enum value_kind kind)
{
    return parent ? adopt(parent, key, value_new(parent->arena, kind)) : NULL;
}

struct value *value_add_copy(struct value *parent, const char *key, const struct value *original)
{
    return parent ? adopt(parent, key, value_copy(parent->arena, original)) : NULL;
}

struct value *value_add_bool(struct value *parent, const char *key, bool flag)
{
    struct value *value = value_add(parent, key, VALUE_BOOL);
    if (value)
        value->flag = flag;
    return value;
}

struct value *value_add_integer(struct value *parent, const char *key, int64_t integer)
{
    struct value *value = value_add(parent, key, VALUE_INTEGER);
    if (value)
        value->integer = integer;
    return value;
}

struct value *value_add_unsigned(struct value *parent, const char *key, uint64_t whole)
{
    struct value *value =
        value_add(parent, key, whole > INT64_MAX ? VALUE_UNSIGNED : VALUE_INTEGER);
    if (value)
        value->large = whole;
    return value;
}

struct value *value_add_real(struct value *parent, const char *key, double real)
{
    struct value *value = value_add(parent, key, isfinite(real) ? VALUE_REAL : VALUE_NULL);
    if (value)
        value->real = real;
    return value;
}

struct value *value_add_text(struct value *parent, const char *key, const char *text)
{
    const char *copy = parent && text ? arena_copy_text(parent->arena, text) : NULL;
    struct value *value = value_add(parent, key, copy ? VALUE_TEXT : VALUE_NULL);
    if (value)
        value->text = copy;
    return value;
}

struct value *value_add_float(struct value *parent, const char *key, float real)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.8g", (double)real);
    return value_add_real(parent, key, strtod(digits, NULL));
}

struct value *value_add_complex(struct value *parent, const char *key, float complex number)
{
    struct value *pair = value_add(parent, key, VALUE_LIST);
    value_add_float(pair, NULL, crealf(number));
    value_add_float(pair, NULL, cimagf(number));
    return pair;
}
