#include "results/axis.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/encoding.h"

/* Also a fraction. */
static bool read_number(const char *text, double *number)
{
    char *end = NULL;
    const double above = strtod(text, &end);
    double below = 0;
    if (end == text || *end != '/' || !parse_real(end + 1, &below))
        return parse_real(text, number);
    *number = above / below;
    return true;
}

bool axis_find(const struct axis *axis, const char *label, const char *key, size_t *step,
               struct error *error)
{
    double number = 0;
    const bool numeric = axis->numbers && read_number(label, &number);
    for (*step = 0; *step < axis->count; (*step)++)
        if (numeric ? axis->numbers[*step] == number : strcmp(axis->labels[*step], label) == 0)
            return true;
    /* Choices ignore case, but two variants may differ in nothing else. */
    for (*step = 0; *step < axis->count; (*step)++)
        if (axis->numbers ? strcasecmp(axis->labels[*step], label) == 0
                          : same_name(axis->labels[*step], label))
            return true;
    struct text labels = {0};
    for (size_t i = 0; i < axis->count; i++)
        text_printf(&labels, "%s%s", i ? ", " : "", axis->labels[i]);
    error_record(error, ERROR_INPUT, "%s%sthe scenario has no %s '%s'; it has %s", key,
                 *key ? ": " : "", axis->name, label, text_string(&labels));
    text_free(&labels);
    return false;
}

bool axis_find_value(const struct axis *axis, const struct value *value, const char *key,
                     size_t *step, struct error *error)
{
    struct text label = {0};
    if (value->kind == VALUE_TEXT)
        text_append(&label, value->text);
    else
        value_write_flow(value, &label);
    const bool found = axis_find(axis, text_string(&label), key, step, error);
    text_free(&label);
    return found;
}

bool results_refuse_axis(const struct results *results, const char *key, const char *name,
                         struct error *error)
{
    const char *names[RESULTS_MOST_AXES + 2] = {0};
    for (size_t i = 0; i <= results->axis_count; i++)
        names[i] = results_dimension(results, i)->name;
    struct text choices = {0};
    text_append_choices(&choices, names);
    error_record(error, ERROR_INPUT, "%s must name an axis of the sweep, not '%.80s'; it can be %s",
                 key, name, text_string(&choices));
    text_free(&choices);
    return false;
}

/* The points between two steps of a dimension. */
static size_t stride_of(const struct results *results, size_t dimension)
{
    size_t stride = 1;
    for (size_t later = dimension; later < results->axis_count; later++)
        stride *= results->axes[later].count;
    return stride;
}

size_t results_curve_of(const struct results *results, size_t point)
{
    if (results->noise_axis == NO_AXIS)
        return point;
    const size_t stride = stride_of(results, 1 + (size_t)results->noise_axis);
    return point / (stride * results->axes[results->noise_axis].count) * stride + point % stride;
}

static bool hold(struct results *results, size_t dimension, const struct value *value,
                 struct error *error)
{
    size_t step = 0;
    if (dimension > 0 && (int32_t)dimension - 1 == results->noise_axis)
        return FAIL(error, ERROR_INPUT, "baseline cannot hold %s, along which gains are measured",
                    value->key);
    if (!axis_find_value(results_dimension(results, dimension), value, "baseline", &step, error))
        return false;
    results->baseline[dimension] = (uint32_t)step + 1;
    return true;
}

bool baseline_choose(struct results *results, const struct value *given, struct error *error)
{
    memset(results->baseline, 0, sizeof results->baseline);
    if (given && given->kind != VALUE_MAP)
        return hold(results, 0, given, error);
    VALUE_EACH (entry, given) {
        const int32_t axis = results_axis(results, entry->key);
        if (axis == NO_AXIS && strcmp(entry->key, "variant") != 0)
            return results_refuse_axis(results, "baseline", entry->key, error);
        if (!hold(results, axis == NO_AXIS ? 0 : 1 + (size_t)axis, entry, error))
            return false;
    }
    return true;
}

int32_t baseline_step(const struct results *results, size_t dimension)
{
    bool is_chosen = false;
    for (size_t i = 0; i <= results->axis_count; i++)
        is_chosen |= results->baseline[i] > 0;
    return is_chosen || dimension > 0 ? (int32_t)results->baseline[dimension] - 1 : 0;
}

size_t baseline_curve(const struct results *results, size_t curve)
{
    size_t point = results_line_point(results, results->noise_axis, curve, 0);
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++) {
        const size_t stride = stride_of(results, dimension);
        const int32_t step = baseline_step(results, dimension);
        if (step >= 0)
            point +=
                ((size_t)step - point / stride % results_dimension(results, dimension)->count) *
                stride;
    }
    return results_curve_of(results, point);
}
