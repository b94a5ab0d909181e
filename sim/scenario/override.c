#include "sim/scenario/override.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/units.h"
#include "sim/scenario/yaml_load.h"

static struct value *child_at(const struct value *parent, const char *segment, size_t length)
{
    const bool by_index = parent->kind == VALUE_LIST && is_index(segment, length);
    size_t index = by_index ? strtoul(segment, NULL, 10) : 0;
    for (struct value *child = parent->first; child; child = child->next)
        if (by_index ? index-- == 0
                     : parent->kind == VALUE_MAP && strlen(child->key) == length &&
                           strncmp(child->key, segment, length) == 0)
            return child;
    return NULL;
}

const struct value *value_at(const struct value *root, const char *path,
                             const struct value **nearest)
{
    *nearest = root;
    while (*path) {
        const size_t length = strcspn(path, ".");
        const struct value *child = child_at(*nearest, path, length);
        if (!child)
            return NULL;
        *nearest = child;
        path += length + (path[length] == '.');
    }
    return *nearest;
}

bool paths_overlap(const char *a, const char *b)
{
    const size_t length = MIN(strlen(a), strlen(b));
    return strncmp(a, b, length) == 0 && (!a[length] || a[length] == '.') &&
           (!b[length] || b[length] == '.');
}

struct walk {
    const struct key *table;
    const char *path;
    struct origin origin;
    struct error *error;
};

size_t variant_length(const struct value *compare, const char *segment)
{
    size_t length = strcspn(segment, ".");
    VALUE_EACH (variant, compare && compare->kind == VALUE_MAP ? compare : NULL)
        if (strlen(variant->key) <= strlen(segment) && paths_overlap(variant->key, segment))
            length = MAX(length, strlen(variant->key));
    return length;
}

/* Under sweep, targets and a variant, the rest of the path is itself one dotted key. */
static size_t segment_length(const struct walk *walk, const struct value *parent,
                             const char *segment)
{
    const char *rest = "";
    const struct key *key = key_find(walk->table, walk->path, &rest);
    if (key && strcmp(key->name, "compare") == 0 && segment == rest)
        return variant_length(parent, segment);
    return key && key_is_open(key) && segment >= rest ? strlen(segment) : strcspn(segment, ".");
}

/* The missing mapping, or the default of a missing list, that a longer path goes through. */
static struct value *create_step(const struct walk *walk, struct value *parent, const char *name,
                                 const char *segment_end)
{
    char prefix[KEY_LONGEST_PATH];
    snprintf(prefix, sizeof prefix, "%.*s", (int)(segment_end - walk->path), walk->path);
    const char *rest = "";
    const struct key *key = key_find(walk->table, prefix, &rest);
    const char *start = "{}";
    if (key && key->type == KEY_RECORDS && !*rest)
        start = key->fallback ? key->fallback : "[{}]";
    struct value *step = value_add_copy(
        parent, name, yaml_load(start, strlen(start), "", false, parent->arena, walk->error));
    if (step)
        step->origin = step->key_origin = walk->origin;
    for (struct value *item = step ? step->first : NULL; item; item = item->next)
        item->origin = item->key_origin = walk->origin;
    return step;
}

static bool replace(const struct walk *walk, struct value *parent, struct value *old,
                    const char *name, const struct value *value)
{
    if (value->kind == VALUE_NULL && old) {
        value_remove(parent, old);
        return true;
    }
    const char *rest = "";
    if (value->kind == VALUE_NULL && key_find(walk->table, walk->path, &rest))
        return true;
    struct value *copy =
        old ? value_copy(parent->arena, value) : value_add_copy(parent, name, value);
    if (!copy)
        return FAIL_MEMORY(walk->error);
    copy->key_origin = walk->origin;
    if (old) {
        copy->key = old->key;
        copy->next = old->next;
        *old = *copy;
    }
    return true;
}

static bool check_parent(const struct walk *walk, const struct value *parent, const char *segment,
                         const struct value *child)
{
    const int parent_length = (int)(segment - walk->path) - 1;
    if (parent->kind == VALUE_LIST && !child)
        return FAIL_AT(
            walk->error, walk->origin,
            "%s: %.*s is a list of %zu, so an index from 0 and below that must follow it",
            walk->path, parent_length, walk->path, parent->count);
    return parent->kind == VALUE_LIST || parent->kind == VALUE_MAP ||
           FAIL_AT(walk->error, walk->origin, "%s: %.*s is a single value, with no keys below it",
                   walk->path, parent_length, walk->path);
}

bool override_apply(struct value *root, const struct key *table, const char *path,
                    const struct value *value, struct origin origin, struct error *error)
{
    const struct walk walk = {table, path, origin, error};
    if (strlen(path) >= KEY_LONGEST_PATH)
        return FAIL_AT(error, origin, "a key's path is longer than any that exists");
    struct value *parent = root;
    for (const char *segment = path;;) {
        const size_t length = segment_length(&walk, parent, segment);
        if (length == 0)
            return FAIL_AT(error, origin, "'%s' is not a path such as channel.profile", path);
        if (parent->kind == VALUE_NULL)
            parent->kind = VALUE_MAP;
        struct value *child = child_at(parent, segment, length);
        if (!check_parent(&walk, parent, segment, child))
            return false;
        char name[KEY_LONGEST_PATH];
        snprintf(name, sizeof name, "%.*s", (int)length, segment);
        if (!segment[length])
            return replace(&walk, parent, child, name, value);
        parent = child ? child : create_step(&walk, parent, name, segment + length);
        if (!parent)
            return FAIL_MEMORY(error);
        segment += length + 1;
    }
}

bool override_flatten(const struct value *map, const struct key *table, const char *prefix,
                      struct value *flat, struct error *error)
{
    if (!flat)
        return FAIL_MEMORY(error);
    VALUE_EACH (entry, map) {
        const char *path =
            arena_printf(flat->arena, "%s%s%s", prefix, *prefix ? "." : "", entry->key);
        if (!path)
            return FAIL_MEMORY(error);
        const char *rest = "";
        const struct key *key = key_find(table, path, &rest);
        const bool one_record = key && key->type == KEY_RECORDS && is_index(rest, strlen(rest));
        if (key && (key->type == KEY_SECTION || one_record) && entry->kind == VALUE_MAP) {
            if (!override_flatten(entry, table, path, flat, error))
                return false;
        } else if (value_get(flat, path)) {
            return FAIL_AT(error, entry->key_origin, "the key '%s' is repeated; give each key once",
                           path);
        } else if (!value_add_copy(flat, path, entry)) {
            return FAIL_MEMORY(error);
        }
    }
    return true;
}
