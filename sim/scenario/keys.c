#include "sim/scenario/keys.h"

#include <string.h>

bool is_index(const char *segment, size_t length)
{
    return length > 0 && length < 9 && strspn(segment, "0123456789") == length;
}

const struct key *key_find(const struct key *table, const char *path, const char **rest)
{
    size_t length = strcspn(path, ".");
    const struct key *key = table;
    while (key->name && (strlen(key->name) != length || strncmp(key->name, path, length) != 0))
        key++;
    if (!key->name)
        return NULL;
    path += length + (path[length] == '.');
    length = strcspn(path, ".");
    if (key->type == KEY_RECORDS && is_index(path, length) && path[length])
        return key_find(key->fields, path + length + 1, rest);
    if (key->type == KEY_SECTION && *path)
        return key_find(key->fields, path, rest);
    *rest = path;
    return key;
}

static size_t key_count(const struct key *table)
{
    size_t count = 0;
    while (table[count].name)
        count++;
    return count;
}

const struct key *key_table_join(const struct key *first, const struct key *second, size_t shift,
                                 struct arena *arena)
{
    const size_t first_count = key_count(first);
    const size_t count = first_count + key_count(second);
    struct key *joined = ARENA_NEW(arena, struct key, count + 1);
    for (size_t i = 0; joined && i < count; i++) {
        joined[i] = i < first_count ? first[i] : second[i - first_count];
        joined[i].offset += i < first_count ? 0 : shift;
    }
    return joined;
}

const char *const *key_choices(const struct key *key, bool aliases,
                               const char *room[KEY_MOST_CHOICES + 1])
{
    size_t count = 0;
    for (int round = 0; key->parts && round <= aliases; round++) {
        for (const struct part_entry *entry = key->parts; entry->builds[0]; entry++) {
            room[count] = round ? entry->builds[0]->alias : entry->builds[0]->name;
            count += room[count] && count < KEY_MOST_CHOICES;
        }
    }
    room[count] = NULL;
    return key->parts ? room : key->choices;
}

static void describe_number(const struct key *key, const char *noun, struct text *out)
{
    for (const struct named_number *named = key->named; named && named->name; named++)
        text_printf(out, "%s%s", named->name, named[1].name ? ", " : " or ");
    text_printf(out, "%s from %.10g to %.10g%s%s", noun, key->min, key->max, key->unit ? " " : "",
                key->unit ? key->unit : "");
}

void key_describe_values(const struct key *key, struct text *out)
{
    switch (key->type) {
    case KEY_SECTION:
    case KEY_MAPPING:
    case KEY_OPTIONS:
    case KEY_FREE:
        text_append(out, "a mapping");
        break;
    case KEY_RECORDS:
        text_printf(out, "a list of %d to %zu mappings", !key->may_be_empty, key->most);
        break;
    case KEY_FLAG:
        text_append(out, "true or false");
        break;
    case KEY_INTEGER:
    case KEY_COUNT:
        describe_number(key, "a whole number", out);
        break;
    case KEY_SEED:
        text_append(out, "a whole number from 0 to 18446744073709551615");
        break;
    case KEY_REAL:
        describe_number(key, "a number", out);
        break;
    case KEY_CHOICE:
        text_append_choices(out, key_choices(key, false, (const char * [KEY_MOST_CHOICES + 1]){0}));
        break;
    case KEY_TEXT:
        text_append(out, "text");
        break;
    case KEY_DISTRIBUTION:
        describe_number(key, "a number", out);
        text_append(out, ", {uniform: [low, high]} or {normal: [mean, sd]}");
        break;
    case KEY_INTEGERS:
        describe_number(key, "a whole number", out);
        text_append(out, key->max - key->min > 1 ? ", a list or {from, to, step}" : ", or a list");
        break;
    case KEY_REALS:
        describe_number(key, "a number", out);
        text_append(out, ", or a list");
        break;
    case KEY_NAMES:
        text_append(out, "a name, or a list");
        break;
    }
}
