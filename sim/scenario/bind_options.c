/* A mapping whose keys a receiver chooses. */
#include <string.h>
#include <strings.h>

#include "sim/scenario/bind.h"
#include "sim/scenario/numbers.h"

/* Gives each scalar the type that its text spells. */
static void add_typed(struct value *parent, const char *key, const struct value *typed)
{
    double number = 0;
    if (typed->kind == VALUE_LIST || typed->kind == VALUE_MAP) {
        struct value *collection = value_add(parent, key, typed->kind);
        VALUE_EACH (item, typed)
            add_typed(collection, item->key, item);
    } else if (typed->kind != VALUE_TEXT) {
        value_add(parent, key, VALUE_NULL);
    } else if (scenario_number(typed, &number)) {
        value_add_real(parent, key, number);
    } else if (strcasecmp(typed->text, "true") == 0 || strcasecmp(typed->text, "false") == 0) {
        value_add_bool(parent, key, strcasecmp(typed->text, "true") == 0);
    } else {
        value_add_text(parent, key, typed->text);
    }
}

static const struct value *next_by_key(const struct value *map, const struct value *previous)
{
    const struct value *next = NULL;
    VALUE_EACH (entry, map)
        if ((!previous || strcmp(entry->key, previous->key) > 0) &&
            (!next || strcmp(entry->key, next->key) < 0))
            next = entry;
    return next;
}

bool bind_options(const struct binder *binder, const struct key *key, const char *path,
                  const struct value *value, const struct value **options, struct value *resolved)
{
    if (value->kind != VALUE_MAP)
        return bind_refuse(binder, key, path, value);
    struct value *sorted = value_new(binder->arena, VALUE_MAP);
    for (const struct value *entry = next_by_key(value, NULL); entry;
         entry = next_by_key(value, entry))
        add_typed(sorted, entry->key, entry);
    if (binder->arena->failed)
        return FAIL_MEMORY(binder->error);
    *options = sorted;
    value_add_copy(resolved, key->name, sorted);
    VALUE_EACH (option, binder->changes ? sorted : NULL) {
        text_printf(binder->changes, "%s.%s: ", path, option->key);
        value_write_flow(option, binder->changes);
        text_append(binder->changes, "\n");
    }
    return true;
}
