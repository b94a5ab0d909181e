/* The walk over a key table's sections and lists. */
#include "sim/scenario/bind.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/hints.h"
#include "sim/scenario/yaml_load.h"

enum { MOST_FIELDS = 63, MOST_NAMES = 511 };

/* A mapping of the scenario, with the struct and the resolved map that it fills. */
struct place {
    const char *prefix; /* "" or a path that ends in a dot */
    const struct value *map;
    struct origin origin;
    char *settings;
    struct value *resolved;
};

static bool bind_fields(const struct binder *binder, const struct key *fields,
                        const struct place *place);

/* What the whole key table has for a word that is unknown where it stands. */
struct search {
    const char *word;
    struct text paths; /* of the keys that it means */
    size_t name_count;
    const char *names[MOST_NAMES + 1]; /* of all keys */
};

static void search_table(const struct key *table, const char *prefix, struct search *search)
{
    for (const struct key *key = table; key->name; key++) {
        if (means(TERM_KEY, search->word, key->name, UNIT_OPTIONAL))
            text_printf(&search->paths, "%s'%s%s'", search->paths.length ? " or " : "", prefix,
                        key->name);
        if (search->name_count < MOST_NAMES)
            search->names[search->name_count++] = key->name;
        char inner[KEY_LONGEST_PATH];
        snprintf(inner, sizeof inner, "%s%s%s.", prefix, key->name,
                 key->type == KEY_RECORDS ? "[]" : "");
        if (key->fields)
            search_table(key->fields, inner, search);
    }
}

/* Meaning comes before spelling, and the keys of this section before the others. */
static bool hint_at_key(const struct key *table, const char *word, const char *const *names,
                        struct text *advice)
{
    if (hint_by_meaning(advice, TERM_KEY, word, names))
        return true;
    const char *noise = meant_name(TERM_KEY, word, noise_axis_names, UNIT_OPTIONAL);
    if (noise) {
        text_printf(advice, "%s belongs directly under sweep", noise);
        return true;
    }
    struct search search = {word};
    search_table(table, "", &search);
    if (search.paths.length)
        text_printf(advice, "did you mean %s?", text_string(&search.paths));
    text_free(&search.paths);
    return advice->length || hint_by_meaning(advice, TERM_KEY, word, search.names) ||
           hint_by_spelling(advice, TERM_KEY, word, names);
}

static bool refuse_unknown(const struct binder *binder, const struct key *fields,
                           const char *prefix, const struct value *entry)
{
    const char *names[MOST_FIELDS + 1] = {0};
    for (size_t i = 0; i < MOST_FIELDS && fields[i].name; i++)
        names[i] = fields[i].name;
    struct text advice = {0};
    if (entry->kind == VALUE_NULL && is_index(entry->key, strlen(entry->key)))
        text_append(&advice, "write decimals with a point, not a comma");
    else if (entry->kind == VALUE_NULL && strchr(entry->key, ':'))
        text_append(&advice, "put a space after the colon");
    else
        hint_at_key(binder->table, entry->key, names, &advice);
    hint_append_allowed(&advice, " here", names);
    origin_record(binder->error, entry->key_origin, "unknown key '%s%.80s'; %s", prefix, entry->key,
                  text_string(&advice));
    text_free(&advice);
    return false;
}

static void leave_unset(const struct key *key, void *field)
{
    const int32_t unset = KEY_UNSET;
    if (key->type == KEY_INTEGER || key->type == KEY_CHOICE)
        memcpy(field, &unset, sizeof unset);
    else if (key->type == KEY_COUNT)
        *(int64_t *)field = KEY_UNSET;
    else if (key->type == KEY_REAL)
        *(double *)field = NAN;
    else if (key->type == KEY_DISTRIBUTION)
        ((struct distribution *)field)->centre = NAN;
}

static bool bind_section(const struct binder *binder, const struct key *key, const char *path,
                         const struct value *value, struct place inner)
{
    char prefix[KEY_LONGEST_PATH + 32];
    snprintf(prefix, sizeof prefix, "%s.", path);
    inner.prefix = prefix;
    inner.map = value;
    if (!inner.resolved)
        return FAIL_MEMORY(binder->error);
    if (value && value->kind != VALUE_MAP && value->kind != VALUE_NULL) {
        const struct key section = {.type = KEY_SECTION};
        return bind_refuse(binder, &section, path, value);
    }
    return bind_fields(binder, key->fields, &inner);
}

static bool bind_records(const struct binder *binder, const struct key *key, const char *path,
                         const struct value *value, struct record_list *list,
                         struct value *resolved)
{
    if (value->kind != VALUE_LIST || (value->count == 0 && !key->may_be_empty) ||
        value->count > key->most)
        return bind_refuse(binder, key, path, value);
    list->records = arena_array(binder->arena, value->count, key->record_size);
    if (!list->records)
        return FAIL_MEMORY(binder->error);
    if (binder->changes)
        text_printf(binder->changes, "%s: %zu\n", path, value->count);
    VALUE_EACH (item, value) {
        char item_path[KEY_LONGEST_PATH + 24];
        snprintf(item_path, sizeof item_path, "%s.%zu", path, list->count);
        const struct place inner = {
            .origin = item->origin,
            .settings = (char *)list->records + list->count++ * key->record_size,
            .resolved = value_add(resolved, NULL, VALUE_MAP),
        };
        if (!bind_section(binder, key, item_path, item, inner))
            return false;
    }
    return true;
}

/* The first of the key's words for that value, so that all of its spellings agree; or NULL. */
static const char *first_name(const struct key *key, const struct value *resolved)
{
    double number = resolved->kind == VALUE_REAL ? resolved->real : (double)NAN;
    if (resolved->kind == VALUE_INTEGER)
        number = (double)resolved->integer;
    for (const struct named_number *named = key->named; named && named->name; named++)
        if (resolved->kind == VALUE_TEXT && strcmp(named->name, resolved->text) == 0)
            number = named->number;
    for (const struct named_number *named = key->named; named && named->name; named++)
        if (named->number == number)
            return named->name;
    return NULL;
}

static void note_change(const struct binder *binder, const struct key *key, const char *path,
                        const struct value *resolved)
{
    if (!binder->changes || !resolved)
        return;
    struct text value = {0};
    const char *name = first_name(key, resolved);
    if (name)
        text_append(&value, name);
    else
        value_write_flow(resolved, &value);
    if (!key->fallback || strcmp(text_string(&value), key->fallback) != 0)
        text_printf(binder->changes, "%s: %s\n", path, text_string(&value));
    binder->changes->failed |= value.failed;
    text_free(&value);
}

static bool refuse_absent(const struct binder *binder, const struct key *key, const char *path,
                          struct origin origin)
{
    struct text values = {0};
    key_describe_values(key, &values);
    origin_record(binder->error, origin, "%s is required: %s", path, text_string(&values));
    text_free(&values);
    return false;
}

static bool bind_key(const struct binder *binder, const struct key *key, const struct place *place)
{
    char path[KEY_LONGEST_PATH];
    snprintf(path, sizeof path, "%s%s", place->prefix, key->name);
    char *field = place->settings + key->offset;
    const struct value *value = value_get(place->map, key->name);
    if (key->type == KEY_SECTION) {
        const struct place inner = {.origin = value ? value->key_origin : place->origin,
                                    .settings = field,
                                    .resolved = value_add(place->resolved, key->name, VALUE_MAP)};
        const bool bound = bind_section(binder, key, path, value, inner);
        if (bound && inner.resolved->count == 0)
            value_remove(place->resolved, inner.resolved);
        return bound;
    }
    if (key_is_open(key) && (!value || value->kind == VALUE_NULL))
        return true;
    if (key->type == KEY_MAPPING) {
        *(const struct value **)field = value_copy(binder->arena, value);
        value_add_copy(place->resolved, key->name, value);
        return true;
    }
    if (key->type == KEY_OPTIONS)
        return bind_options(binder, key, path, value, (void *)field, place->resolved);
    if (!value && !key->fallback) {
        leave_unset(key, field);
        return !key->required || binder->partial || refuse_absent(binder, key, path, place->origin);
    }
    if (!value)
        value = yaml_load(key->fallback, strlen(key->fallback), "default", false,
                          place->resolved->arena, binder->error);
    if (!value)
        return false;
    if (key->type == KEY_RECORDS)
        return bind_records(binder, key, path, value, (void *)field,
                            value_add(place->resolved, key->name, VALUE_LIST));
    if (!bind_leaf(binder, key, path, value, field, place->resolved))
        return false;
    note_change(binder, key, path, value_get(place->resolved, key->name));
    return true;
}

static bool bind_fields(const struct binder *binder, const struct key *fields,
                        const struct place *place)
{
    VALUE_EACH (entry, place->map) {
        const struct key *key = fields;
        while (key->name && strcmp(key->name, entry->key) != 0)
            key++;
        if (!key->name)
            return refuse_unknown(binder, fields, place->prefix, entry);
    }
    for (const struct key *key = fields; key->name; key++)
        if (!bind_key(binder, key, place))
            return false;
    return true;
}

bool bind_settings(const struct binder *binder, const struct value *scenario, void *settings,
                   struct value *resolved)
{
    if (!resolved)
        return FAIL_MEMORY(binder->error);
    const struct place root = {"", scenario, scenario->origin, settings, resolved};
    return bind_fields(binder, binder->table, &root) &&
           (!(binder->arena->failed || resolved->arena->failed) || FAIL_MEMORY(binder->error));
}
