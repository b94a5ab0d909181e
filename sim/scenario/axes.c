#include "sim/scenario/axes.h"

#include <inttypes.h>
#include <string.h>

#include "core/hints.h"
#include "core/units.h"
#include "results/store.h"
#include "sim/scenario/bind.h"
#include "sim/scenario/exact.h"
#include "sim/scenario/numbers.h"
#include "sim/scenario/override.h"
#include "sim/scenario/yaml_load.h"

static const struct key noise_keys[] = {
    {"snr_db", KEY_REAL, .unit = "dB", .min = -100, .max = 150,
     .help = "mean received energy per occupied resource element of a 0 dB user, over the noise "
             "energy per resource element, at one receive antenna (TS 36.104)"},
    {"ebn0_db", KEY_REAL, .unit = "dB", .min = -100, .max = 140,
     .help =
         "mean received energy per payload bit, over the noise density, at one receive antenna"},
    {0},
};

/* These describe the study as a whole. */
static bool check_variable(const struct value *entry, const char *place, struct error *error)
{
    static const char *const fixed[] = {"title",   "link", "sweep",   "compare",
                                        "targets", "plot", "baseline"};
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        if (paths_overlap(entry->key, fixed[i]))
            return FAIL_AT(error, entry->key_origin,
                           "%s holds for the whole study, so it cannot change in %s", fixed[i],
                           place);
    return true;
}

/* Whether `later` would replace something that `earlier` gives. It may add to it. */
static bool overrides(const struct value *later, const struct value *earlier, bool swept)
{
    const size_t length = strlen(earlier->key);
    if (!paths_overlap(later->key, earlier->key))
        return false;
    if (strlen(later->key) <= length)
        return true;
    const char *below = later->key + length + 1;
    const struct value *nearest = NULL;
    if (!swept)
        return value_at(earlier, below, &nearest) != NULL;
    VALUE_EACH (value, earlier)
        if (value_at(value, below, &nearest))
            return true;
    return false;
}

/* `paths` is a variant's changes, or with no `variant` the sweep's axes. */
static bool check_overlaps(const struct value *paths, const char *variant, struct error *error)
{
    VALUE_EACH (later, paths)
        for (const struct value *earlier = paths->first; earlier != later; earlier = earlier->next)
            if (overrides(later, earlier, !variant))
                return FAIL_AT(error, later->key_origin,
                               "%s would override %s in %s%.80s%s; give each key in one place",
                               later->key, earlier->key, variant ? "variant '" : "the sweep",
                               variant ? variant : "", variant ? "'" : "");
    return true;
}

static bool load_variant(const struct document *document, const struct value *variant,
                         struct value *variants, struct error *error)
{
    char found[80];
    if (!*variant->key)
        return FAIL_AT(error, variant->key_origin, "a variant needs a name");
    if (variant->kind != VALUE_MAP && variant->kind != VALUE_NULL)
        return FAIL_AT(error, variant->origin,
                       "variant '%.80s' must be a mapping such as {channel.profile: etu}, not %s",
                       variant->key, value_describe(variant, found));
    struct value *changes = value_add(variants, variant->key, VALUE_MAP);
    if (!override_flatten(variant, document->keys, "", changes, error))
        return false;
    VALUE_EACH (change, changes)
        if (!check_variable(change, "a variant", error))
            return false;
    return check_overlaps(changes, variant->key, error);
}

static bool load_variants(const struct document *document, struct value *variants,
                          struct axis *axis, struct error *error)
{
    const struct value *compare = value_get(document->tree, "compare");
    if (compare && compare->count > MOST_VARIANTS)
        return FAIL_AT(error, compare->key_origin, "compare has %zu variants; the limit is %d",
                       compare->count, MOST_VARIANTS);
    VALUE_EACH (variant, compare)
        if (!load_variant(document, variant, variants, error))
            return false;
    if (variants->count == 0)
        value_add(variants, "default", VALUE_MAP);
    *axis = (struct axis){"variant", 0, ARENA_NEW(variants->arena, const char *, variants->count),
                          NULL};
    if (variants->arena->failed)
        return FAIL_MEMORY(error);
    VALUE_EACH (variant, variants)
        axis->labels[axis->count++] = variant->key;
    return true;
}

/* A seed that a double may not hold. */
static bool is_long_whole(const struct value *value, uint64_t *whole)
{
    return value->kind == VALUE_TEXT && exact_whole(value->text, whole) &&
           *whole > UINT64_C(1) << 53;
}

static const char *label_of(const struct value *value, const struct key *key, struct arena *arena)
{
    double number = 0;
    uint64_t whole = 0;
    struct text label = {0};
    /* An alias stays as it was typed, since stored results have it as their label. */
    const char *room[KEY_MOST_CHOICES + 1];
    const char *const *words = key ? key_choices(key, true, room) : NULL;
    const int32_t choice = words ? find_choice(value, words) : KEY_UNSET;
    if (choice != KEY_UNSET)
        text_append(&label, words[choice]);
    else if (is_long_whole(value, &whole))
        text_printf(&label, "%" PRIu64, whole);
    else if (scenario_number(value, &number) && fabs(number) <= 0x1p53)
        text_append_real(&label, number);
    else if (value->kind == VALUE_TEXT)
        text_append(&label, value->text);
    else
        value_write_flow(value, &label);
    return text_finish(&label, arena);
}

static bool fill_axis(const struct value *values, const struct key *key, struct axis *axis,
                      struct error *error)
{
    struct arena *arena = values->arena;
    *axis = (struct axis){values->key, 0, ARENA_NEW(arena, const char *, values->count),
                          ARENA_NEW(arena, double, values->count)};
    if (!axis->labels || !axis->numbers)
        return FAIL_MEMORY(error);
    bool numeric = !key || key->type != KEY_CHOICE;
    VALUE_EACH (value, values) {
        const char *label = label_of(value, key, arena);
        if (!label)
            return FAIL_MEMORY(error);
        for (size_t i = 0; i < axis->count; i++)
            if (strcmp(axis->labels[i], label) == 0)
                return FAIL_AT(error, value->origin, "sweep.%s has the value %.80s twice",
                               axis->name, label);
        numeric &= scenario_number(value, &axis->numbers[axis->count]) &&
                   fabs(axis->numbers[axis->count]) <= 0x1p53 &&
                   !is_long_whole(value, &(uint64_t){0});
        axis->labels[axis->count++] = label;
    }
    axis->numbers = numeric ? axis->numbers : NULL;
    return true;
}

static bool accept_noise_axis(const struct key *key, const struct value *values,
                              struct results *results, struct error *error)
{
    if (results->noise_axis != NO_AXIS)
        return FAIL_AT(error, values->key_origin, "sweep takes snr_db or ebn0_db, not both");
    results->noise_axis = (int32_t)results->axis_count;
    results->snr_definition = key->help;
    const struct binder binder = {.arena = values->arena, .error = error};
    const char *path = key == noise_keys ? "sweep.snr_db" : "sweep.ebn0_db";
    double number = 0;
    VALUE_EACH (value, values)
        if (!bind_leaf(&binder, key, path, value, &number, NULL))
            return false;
    return true;
}

static bool check_swept_key(const struct value *entry, const struct key *key,
                            const struct dimensions *dimensions, struct error *error)
{
    struct text advice = {0};
    if (!key && hint(&advice, TERM_KEY, entry->key, noise_axis_names)) {
        origin_record(error, entry->key_origin, "unknown key 'sweep.%s'; %s", entry->key,
                      text_string(&advice));
        text_free(&advice);
        return false;
    }
    if (key && store_reserves(entry->key))
        return FAIL_AT(error, entry->key_origin,
                       "%s cannot be an axis, because the results file uses that name; sweep a key "
                       "below it, or vary it under compare",
                       entry->key);
    VALUE_EACH (variant, dimensions->variants)
        VALUE_EACH (change, variant)
            if (strcmp(change->key, entry->key) == 0 || (paths_overlap(change->key, entry->key) &&
                                                         strlen(change->key) > strlen(entry->key)))
                return FAIL_AT(error, change->key_origin,
                               "%s is both swept and set by variant '%.80s'; keep one of the two",
                               change->key, variant->key);
    return check_variable(entry, "a sweep", error);
}

static struct value *searched_levels(const struct scenario_source *source, struct arena *arena,
                                     struct error *error)
{
    struct value *levels = value_new(arena, VALUE_LIST);
    for (size_t i = 0; i < MAX(source->level_count, 1); i++) {
        struct text digits = {0};
        text_append_real(&digits, source->level_count ? source->levels[i] : 0);
        value_add_text(levels, NULL, text_finish(&digits, arena));
    }
    return !arena->failed || FAIL_MEMORY(error) ? levels : NULL;
}

static bool load_axis(const struct document *document, const struct value *entry,
                      struct dimensions *dimensions, struct results *results, struct error *error)
{
    if (results->axis_count == RESULTS_MOST_AXES)
        return FAIL_AT(error, entry->key_origin, "sweep has more than the limit of %d axes",
                       RESULTS_MOST_AXES);
    const char *rest = "";
    const struct key *noise = key_find(noise_keys, entry->key, &rest);
    const bool is_noise = noise && strcmp(noise->name, entry->key) == 0;
    const struct key *key = is_noise ? noise : key_find(document->keys, entry->key, &rest);
    const bool numeric =
        key &&
        (key->type == KEY_INTEGER || key->type == KEY_COUNT || key->type == KEY_SEED ||
         key->type == KEY_REAL || key->type == KEY_DISTRIBUTION ||
         (key->type == KEY_OPTIONS && *rest &&
          (entry->kind == VALUE_MAP || (entry->kind == VALUE_TEXT && strchr(entry->text, ':')))));
    const bool numbers = numeric || (key && entry->kind == VALUE_TEXT && key->type == KEY_INTEGERS);
    struct arena *arena = dimensions->sweep->arena;
    const char *name = arena_printf(arena, "sweep.%s", entry->key);
    struct value *values =
        document->searched && strcmp(entry->key, document->searched) == 0
            ? searched_levels(document->source, arena, error)
            : expand_values(entry, name ? name : "sweep", MOST_AXIS_VALUES, numbers, arena, error);
    if (!values)
        return false;
    if (values->count == 0 || entry->kind == VALUE_NULL)
        return FAIL_AT(error, entry->origin,
                       "sweep.%s needs a value, a list or {from: A, to: B, step: C}", entry->key);
    values->key = entry->key;
    values->key_origin = entry->key_origin;
    value_append(dimensions->sweep, values);

    if (is_noise ? !accept_noise_axis(key, values, results, error)
                 : !check_swept_key(entry, key, dimensions, error))
        return false;
    return fill_axis(values, key, &results->axes[results->axis_count++], error);
}

bool dimensions_load(const struct document *document, struct arena *arena,
                     struct dimensions *dimensions, struct results *results, struct error *error)
{
    *dimensions = (struct dimensions){value_new(arena, VALUE_MAP), value_new(arena, VALUE_MAP)};
    struct value *entries = value_new(arena, VALUE_MAP);
    if (!dimensions->variants || !dimensions->sweep)
        return FAIL_MEMORY(error);
    const struct value *sweep = value_get(document->tree, "sweep");
    results->noise_axis = NO_AXIS;
    results->snr_definition = noise_keys[0].help;
    if (!load_variants(document, dimensions->variants, &results->variants, error) ||
        !override_flatten(sweep, document->keys, "", entries, error))
        return false;
    double points = (double)results->variants.count;
    VALUE_EACH (entry, entries) {
        if (!load_axis(document, entry, dimensions, results, error))
            return false;
        points *= (double)results->axes[results->axis_count - 1].count;
    }
    const double curves = points / (double)results_line_length(results, results->noise_axis);
    if (sweep && (points > RESULTS_MOST_TALLIES || curves > MOST_CURVES))
        return FAIL_AT(error, sweep->key_origin,
                       "the study has %.6g points on %.6g curves; the limits are %d and %d", points,
                       curves, RESULTS_MOST_TALLIES, MOST_CURVES);
    results->point_count = (size_t)points;
    return check_overlaps(dimensions->sweep, NULL, error);
}

static const struct value *nth(const struct value *parent, size_t index)
{
    const struct value *child = parent->first;
    while (index-- > 0)
        child = child->next;
    return child;
}

bool dimensions_apply(const struct dimensions *dimensions, const struct results *results,
                      size_t point, const struct key *keys, struct value *tree, struct error *error)
{
    VALUE_EACH (change, nth(dimensions->variants, results_variant_of(results, point)))
        if (!override_apply(tree, keys, change->key, change, change->key_origin, error))
            return false;
    for (size_t axis = 0; axis < results->axis_count; axis++) {
        const struct value *values = nth(dimensions->sweep, axis);
        if ((int32_t)axis != results->noise_axis &&
            !override_apply(tree, keys, values->key,
                            nth(values, results_step_of(results, point, axis)), values->key_origin,
                            error))
            return false;
    }
    return true;
}
