/* The value of one key, by its type. */
#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/hints.h"
#include "core/units.h"
#include "sim/scenario/bind.h"
#include "sim/scenario/exact.h"
#include "sim/scenario/numbers.h"
#include "sim/scenario/unit_doubts.h"
#include "sim/scenario/yaml_load.h"

/* What every reader below needs. */
struct leaf {
    const struct binder *binder;
    const struct key *key;
    const char *path;
    struct value *resolved;
};

bool bind_refuse(const struct binder *binder, const struct key *key, const char *path,
                 const struct value *value)
{
    char found[80];
    struct text message = {0};
    const char *room[KEY_MOST_CHOICES + 1];
    const char *const *choices = key_choices(key, false, room);
    const bool is_word = choices && value->kind == VALUE_TEXT;
    if (is_word && term_find(TERM_CHOICE, value->text, UNIT_REQUIRED) &&
        hint_by_meaning(&message, TERM_CHOICE, value->text, choices)) {
        origin_record(binder->error, value->origin, "%s has no choice %s; %s", path,
                      value_describe(value, found), text_string(&message));
        text_free(&message);
        return false;
    }
    key_describe_values(key, &message);
    text_printf(&message, ", not %s", value_describe(value, found));
    struct text advice = {0};
    if (is_word && hint_by_spelling(&advice, TERM_CHOICE, value->text, choices))
        text_printf(&message, "; %s", text_string(&advice));
    else if (key->max > key->min)
        text_append(&message, scenario_number_hint(value));
    double number = 0;
    if (scenario_number(value, &number) && (number < key->min || number > key->max))
        unit_append_hint(key, number, &message);
    origin_record(binder->error, value->origin, "%s must be %s", path, text_string(&message));
    text_free(&advice);
    text_free(&message);
    return false;
}

static bool refuse(const struct leaf *leaf, const struct value *value)
{
    return bind_refuse(leaf->binder, leaf->key, leaf->path, value);
}

static bool read_number(const struct leaf *leaf, const struct value *value, double *number)
{
    const struct key *key = leaf->key;
    const bool whole =
        key->type == KEY_INTEGER || key->type == KEY_COUNT || key->type == KEY_INTEGERS;
    return (scenario_number(value, number) && *number >= key->min && *number <= key->max &&
            (!whole || *number == floor(*number))) ||
           refuse(leaf, value);
}

static void doubt_thousands(const struct leaf *leaf, const struct value *value, double number)
{
    const char *point = strchr(value->text, '.');
    if (leaf->binder->doubts && point && strcmp(point, ".000") == 0 && number > 0 &&
        1000 * number <= leaf->key->max)
        value_add_text(leaf->binder->doubts, leaf->path,
                       arena_printf(leaf->binder->doubts->arena,
                                    "%s is read as %.0f; write thousands without a point",
                                    leaf->path, number));
}

static bool bind_seed(const struct leaf *leaf, const struct value *value, uint64_t *seed)
{
    if (value->kind != VALUE_TEXT || !exact_whole(value->text, seed))
        return refuse(leaf, value);
    doubt_thousands(leaf, value, (double)*seed);
    value_add_unsigned(leaf->resolved, leaf->key->name, *seed);
    return true;
}

static bool bind_number(const struct leaf *leaf, const struct value *value, void *field)
{
    const struct key *key = leaf->key;
    const struct named_number *named = value->kind == VALUE_TEXT ? key->named : NULL;
    while (named && named->name && !same_name(named->name, value->text))
        named++;
    const char *word = named ? named->name : NULL;
    double number = word ? named->number : 0;
    if (!word && !read_number(leaf, value, &number))
        return false;
    if (key->type != KEY_REAL)
        doubt_thousands(leaf, value, number);
    const int64_t whole = key->type == KEY_REAL ? 0 : (int64_t)number;

    if (key->type == KEY_REAL)
        *(double *)field = number;
    else if (key->type == KEY_COUNT)
        *(int64_t *)field = whole;
    else
        *(int32_t *)field = (int32_t)whole;

    if (word)
        value_add_text(leaf->resolved, key->name, word);
    else if (key->type == KEY_REAL)
        value_add_real(leaf->resolved, key->name, number);
    else
        value_add_integer(leaf->resolved, key->name, whole);
    return true;
}

/* A leading dash is a sign, and QAM16 is 16QAM. */
int32_t find_choice(const struct value *value, const char *const *words)
{
    if (value->kind != VALUE_TEXT || *value->text == '-' || dash_at(value->text))
        return KEY_UNSET;
    char swapped[16] = "";
    if (strncasecmp(value->text, "qam", 3) == 0)
        snprintf(swapped, sizeof swapped, "%.8sqam", value->text + 3);
    for (int32_t i = 0; words[i]; i++)
        if (same_name(words[i], *swapped ? swapped : value->text))
            return i;
    const struct term *term = term_find(TERM_CHOICE, value->text, UNIT_REQUIRED);
    for (int32_t i = 0; term && term->name && !term->remark && words[i]; i++)
        if (strcmp(words[i], term->name) == 0)
            return i;
    return KEY_UNSET;
}

static bool bind_flag(const struct leaf *leaf, const struct value *value, bool *flag)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const int32_t word = find_choice(value, words);
    if (word == KEY_UNSET)
        return refuse(leaf, value);
    *flag = word % 2 == 1;
    value_add_bool(leaf->resolved, leaf->key->name, *flag);
    return true;
}

static bool bind_choice(const struct leaf *leaf, const struct value *value, void *field)
{
    const char *room[KEY_MOST_CHOICES + 1];
    const char *const *words = key_choices(leaf->key, true, room);
    const int32_t word = find_choice(value, words);
    if (word == KEY_UNSET)
        return refuse(leaf, value);
    int32_t choice = word;
    for (int32_t i = 0; leaf->key->parts && leaf->key->parts[i].builds[0]; i++)
        choice = leaf->key->parts[i].builds[0]->alias == words[word] ? i : choice;
    memcpy(field, &choice, sizeof choice);
    value_add_text(leaf->resolved, leaf->key->name, words[choice]);
    return true;
}

static bool bind_text(const struct leaf *leaf, const struct value *value, const char **text)
{
    if (value->kind != VALUE_TEXT)
        return refuse(leaf, value);
    *text = arena_copy_text(leaf->binder->arena, value->text);
    value_add_text(leaf->resolved, leaf->key->name, value->text);
    return true;
}

static bool bind_distribution(const struct leaf *leaf, const struct value *value,
                              struct distribution *distribution)
{
    *distribution = (struct distribution){DISTRIBUTION_FIXED, 0, 0};
    if (value->kind != VALUE_MAP) {
        const bool read = read_number(leaf, value, &distribution->centre);
        value_add_real(leaf->resolved, leaf->key->name, distribution->centre);
        return read;
    }
    const struct value *pair = value->first;
    const bool uniform = value_get(value, "uniform") != NULL;
    if (value->count != 1 || !(uniform || value_get(value, "normal")))
        return refuse(leaf, value);
    if (pair->kind != VALUE_LIST || pair->count != 2)
        return FAIL_AT(leaf->binder->error, pair->origin, "%s.%s takes two numbers: %s", leaf->path,
                       pair->key, uniform ? "[low, high]" : "[mean, sd]");
    double first = 0;
    double second = 0;
    if (!read_number(leaf, pair->first, &first) || !read_number(leaf, pair->last, &second))
        return false;
    if (second < (uniform ? first : 0))
        return FAIL_AT(leaf->binder->error, pair->origin, "%s.%s: %s", leaf->path, pair->key,
                       uniform ? "the low end must come first" : "the sd cannot be negative");
    *distribution = uniform ? (struct distribution){DISTRIBUTION_UNIFORM, (first + second) / 2,
                                                    (second - first) / 2}
                            : (struct distribution){DISTRIBUTION_NORMAL, first, second};
    struct value *numbers =
        value_add(value_add(leaf->resolved, leaf->key->name, VALUE_MAP), pair->key, VALUE_LIST);
    value_add_real(numbers, NULL, first);
    value_add_real(numbers, NULL, second);
    return true;
}

static bool bind_list(const struct leaf *leaf, const struct value *value, void *field)
{
    const struct binder *binder = leaf->binder;
    const struct value *items =
        expand_values(value, leaf->path, leaf->key->most, leaf->key->type != KEY_NAMES,
                      leaf->resolved->arena, binder->error);
    if (!items)
        return false;
    if (binder->listed && (*binder->listed += items->count) > YAML_MOST_VALUES)
        return FAIL_AT(binder->error, value->origin,
                       "more than the limit of %d values, with ranges expanded", YAML_MOST_VALUES);
    const bool named = leaf->key->type == KEY_NAMES;
    const char **names = named ? ARENA_NEW(binder->arena, const char *, items->count) : NULL;
    double *numbers = named ? NULL : ARENA_NEW(binder->arena, double, items->count);
    if (!names && !numbers)
        return FAIL_MEMORY(binder->error);
    const bool single = leaf->key->type == KEY_REALS && items->count == 1;
    struct value *resolved =
        single ? leaf->resolved : value_add(leaf->resolved, leaf->key->name, VALUE_LIST);
    size_t count = 0;
    VALUE_EACH (item, items) {
        if (names && item->kind != VALUE_TEXT)
            return refuse(leaf, item);
        if (names) {
            names[count] = arena_copy_text(binder->arena, item->text);
            value_add_text(resolved, NULL, item->text);
        } else if (read_number(leaf, item, &numbers[count])) {
            value_add_real(resolved, single ? leaf->key->name : NULL, numbers[count]);
        } else {
            return false;
        }
        count++;
    }
    if (named)
        *(struct name_list *)field = (struct name_list){count, names};
    else
        *(struct number_list *)field = (struct number_list){count, numbers};
    return true;
}

bool bind_leaf(const struct binder *binder, const struct key *key, const char *path,
               const struct value *value, void *field, struct value *resolved)
{
    const struct leaf leaf = {binder, key, path, resolved};
    switch (key->type) {
    case KEY_FLAG:
        return bind_flag(&leaf, value, field);
    case KEY_INTEGER:
    case KEY_COUNT:
    case KEY_REAL:
        return bind_number(&leaf, value, field);
    case KEY_SEED:
        return bind_seed(&leaf, value, field);
    case KEY_CHOICE:
        return bind_choice(&leaf, value, field);
    case KEY_TEXT:
        return bind_text(&leaf, value, field);
    case KEY_DISTRIBUTION:
        return bind_distribution(&leaf, value, field);
    case KEY_INTEGERS:
    case KEY_REALS:
    case KEY_NAMES:
        return bind_list(&leaf, value, field);
    default:
        return value->kind == VALUE_MAP || refuse(&leaf, value);
    }
}
