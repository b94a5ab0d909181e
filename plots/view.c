#include "plots/view.h"

#include <string.h>

#include "core/units.h"
#include "results/axis.h"

static struct factor *factor_named(struct view *view, const char *name)
{
    for (size_t i = 0; i < view->factor_count; i++)
        if (strcmp(view->factors[i].axis->name, name) == 0)
            return &view->factors[i];
    return NULL;
}

static bool is_noise(const struct view *view, const struct factor *factor)
{
    return view->results->noise_axis != NO_AXIS &&
           factor == &view->factors[1 + view->results->noise_axis];
}

static bool select_steps(struct factor *factor, const struct value *wanted, struct arena *arena,
                         struct error *error)
{
    const struct axis *axis = factor->axis;
    bool *kept = ARENA_NEW(arena, bool, axis->count);
    factor->steps = ARENA_NEW(arena, size_t, axis->count);
    if (!kept || !factor->steps)
        return FAIL_MEMORY(error);
    const bool is_list = wanted && wanted->kind == VALUE_LIST;
    for (const struct value *item = is_list ? wanted->first : wanted; item;
         item = is_list ? item->next : NULL) {
        size_t step = 0;
        if (!axis_find_value(axis, item, "plot.select", &step, error))
            return false;
        kept[step] = true;
    }
    axis_ascending(axis, factor->steps);
    for (size_t i = 0; i < axis->count; i++)
        if (!wanted || kept[factor->steps[i]])
            factor->steps[factor->count++] = factor->steps[i];
    return factor->count > 0 ||
           FAIL(error, ERROR_INPUT, "plot.select leaves no value of %s", axis->name);
}

/* Of the SNRs that curves chose for themselves, some were only tried on the way. */
static void drop_skipped(const struct results *results, struct factor *noise)
{
    size_t kept = 0;
    for (size_t place = 0; place < noise->count; place++) {
        bool is_used = false;
        for (size_t curve = 0; !is_used && curve < results->point_count / noise->axis->count;
             curve++) {
            const size_t point =
                (curve / noise->stride * noise->axis->count + noise->steps[place]) * noise->stride +
                curve % noise->stride;
            is_used = results->stopped_by[point] != STOP_SKIPPED;
        }
        if (is_used)
            noise->steps[kept++] = noise->steps[place];
    }
    noise->count = kept ? kept : noise->count;
}

static bool knows_label(struct view *view, const char *key)
{
    struct error ignored;
    size_t step = 0;
    bool known = factor_named(view, key) || results_metric(view->results, key) ||
                 axis_find(&view->results->variants, key, "", &step, &ignored);
    for (size_t i = 0; i < view->factor_count; i++) {
        const struct axis *axis = view->factors[i].axis;
        const size_t length = strlen(axis->name);
        known |= strncmp(key, axis->name, length) == 0 && key[length] == '=' &&
                 axis_find(axis, key + length + 1, "", &step, &ignored);
    }
    return known;
}

static bool check_maps(struct view *view, bool is_strict, struct error *error)
{
    const struct plot_settings *settings = view->settings;
    if ((settings->select && settings->select->kind != VALUE_MAP) ||
        (settings->labels && settings->labels->kind != VALUE_MAP))
        return FAIL(error, ERROR_INPUT,
                    "plot.select and plot.labels must be mappings, such as {variant: rotated}");
    VALUE_EACH (entry, is_strict ? settings->select : NULL)
        if (!factor_named(view, entry->key))
            return results_refuse_axis(view->results, "plot.select", entry->key, error);
    VALUE_EACH (entry, settings->labels)
        if (entry->kind != VALUE_TEXT)
            return FAIL(error, ERROR_INPUT, "plot.labels needs text for '%.80s'", entry->key);
    return true;
}

bool view_uses_labels(struct view *view, struct error *doubt)
{
    VALUE_EACH (entry, view->settings->labels)
        if (!knows_label(view, entry->key))
            return FAIL(
                doubt, ERROR_INPUT,
                "plot.labels: '%.80s' is no variant, axis, AXIS=VALUE or metric of this study",
                entry->key);
    return true;
}

static struct factor *first_varied(struct view *view, bool only_numbers)
{
    for (size_t round = 0; round < (only_numbers ? 1 : 2); round++) {
        for (size_t i = 1; i <= view->factor_count; i++) {
            struct factor *factor = &view->factors[i % view->factor_count];
            if (factor->splits_lines && factor->count > 1 && (round > 0 || factor->axis->numbers))
                return factor;
        }
    }
    return NULL;
}

static bool has_targets(const struct results *results)
{
    for (size_t m = 0; m < results->metric_count; m++)
        if (results->metrics[m].target_count > 0)
            return results->noise_axis != NO_AXIS;
    return false;
}

static bool choose_kind(struct view *view, struct error *error)
{
    const struct results *results = view->results;
    const struct plot_settings *settings = view->settings;
    struct factor *noise =
        results->noise_axis == NO_AXIS ? NULL : &view->factors[1 + results->noise_axis];
    const bool is_searched = noise && results_are_searched(results);
    const struct factor *x = settings->x ? factor_named(view, settings->x) : NULL;
    const bool suits_curves = x && (x == noise || !x->axis->numbers);
    if (noise)
        noise->splits_lines = false;
    view->kind = settings->kind > PLOT_AUTO ? settings->kind
                 : is_searched && has_targets(results) && !suits_curves && first_varied(view, true)
                     ? PLOT_REQUIRED
                     : PLOT_CURVES;
    view->shows_required = view->kind == PLOT_HEATMAP ? is_searched : view->kind != PLOT_CURVES;
    if (noise)
        noise->splits_lines = !view->shows_required;
    return !view->shows_required || has_targets(results) ||
           FAIL(error, ERROR_INPUT,
                "this plot.kind shows required SNRs, so it needs a sweep of the SNR and the key "
                "targets");
}

/* Takes a factor for the page: the named one, or else `usual`. */
static bool take(struct view *view, const char *key, const char *name, struct factor *usual,
                 const struct factor **taken, struct error *error)
{
    struct factor *factor = name ? factor_named(view, name) : usual;
    if (name && !factor)
        return results_refuse_axis(view->results, key, name, error);
    if (!factor)
        return FAIL(error, ERROR_INPUT, "a heat map needs two axes with several values%s",
                    view->shows_required ? ", beside the automatic one" : "");
    if (!factor->splits_lines)
        return FAIL(error, ERROR_INPUT, "%s cannot be %s, which %s", key, factor->axis->name,
                    is_noise(view, factor) && view->shows_required ? "this plot.kind searches along"
                                                                   : "is plot.y");
    factor->splits_lines = false;
    *taken = factor;
    return true;
}

static bool choose_axes(struct view *view, struct error *error)
{
    const struct results *results = view->results;
    const struct plot_settings *settings = view->settings;
    struct factor *noise =
        results->noise_axis == NO_AXIS ? NULL : &view->factors[1 + results->noise_axis];
    const bool is_heatmap = view->kind == PLOT_HEATMAP;
    if (is_heatmap && settings->y && !take(view, "plot.y", settings->y, NULL, &view->y, error))
        return false;
    const bool has_noise = noise && noise->splits_lines;
    struct factor *usual =
        has_noise && (noise->count > 1 || results->planned) ? noise : first_varied(view, false);
    if (!is_heatmap && has_noise && usual == view->factors)
        usual = noise;
    if (!usual && !is_heatmap)
        usual = has_noise ? noise : view->factors;
    if (!take(view, "plot.x", settings->x, usual, &view->x, error) ||
        (is_heatmap && !view->y &&
         !take(view, "plot.y", NULL, first_varied(view, false), &view->y, error)))
        return false;
    if (settings->colour_by && !factor_named(view, settings->colour_by))
        return results_refuse_axis(results, "plot.colour_by", settings->colour_by, error);
    return true;
}

static bool check_scale(const struct scale_settings *settings, const char *name,
                        struct error *error)
{
    const struct number_list *range = &settings->range;
    if (range->count > 0 && (range->count != 2 || !(range->numbers[0] < range->numbers[1])))
        return FAIL(error, ERROR_INPUT,
                    "plot.%s_range must be two rising numbers, such as [1e-4, 1]", name);
    return true;
}

bool view_init(struct view *view, const struct results *results,
               const struct plot_settings *settings, bool is_strict, struct arena *arena,
               struct error *error)
{
    *view =
        (struct view){results, settings, .factor_count = 1 + results->axis_count, .arena = arena};
    size_t stride = results->point_count;
    for (size_t i = 0; i < view->factor_count; i++) {
        const struct axis *axis = results_dimension(results, i);
        stride /= axis->count;
        view->factors[i] = (struct factor){axis, stride, .splits_lines = true};
        if (!select_steps(&view->factors[i], value_get(settings->select, axis->name), arena, error))
            return false;
    }
    if (results->noise_axis != NO_AXIS)
        drop_skipped(results, &view->factors[1 + results->noise_axis]);
    return check_maps(view, is_strict, error) && check_scale(&settings->x_scale, "x", error) &&
           check_scale(&settings->y_scale, "y", error) &&
           check_scale(&settings->colour_scale, "colour", error) && choose_kind(view, error) &&
           choose_axes(view, error);
}

size_t view_line_count(const struct view *view)
{
    size_t count = 1;
    for (size_t i = 0; i < view->factor_count; i++)
        count *= view->factors[i].splits_lines ? view->factors[i].count : 1;
    return count;
}

size_t view_place(const struct view *view, size_t line, const struct factor *factor)
{
    for (const struct factor *later = factor + 1; later < view->factors + view->factor_count;
         later++)
        line /= later->splits_lines ? later->count : 1;
    return line % factor->count;
}

size_t view_point(const struct view *view, size_t line, size_t x, size_t y)
{
    size_t point = 0;
    for (const struct factor *factor = view->factors; factor < view->factors + view->factor_count;
         factor++) {
        const size_t place = factor->splits_lines ? view_place(view, line, factor)
                             : factor == view->x  ? x
                             : factor == view->y  ? y
                                                  : 0;
        point += factor->stride * factor->steps[place];
    }
    return point;
}

double factor_position(const struct factor *factor, size_t place)
{
    return factor->axis->numbers ? factor->axis->numbers[factor->steps[place]] : (double)place;
}
