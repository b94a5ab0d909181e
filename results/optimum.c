#include "results/optimum.h"

#include <math.h>
#include <string.h>

#include "core/units.h"
#include "results/axis.h"
#include "results/required.h"

/* Along the others, the SNR differs by chance alone. */
static bool changes_the_link(const char *name)
{
    static const char *const aside[] = {"stop.", "plot.", "requirements."};
    bool changes = strcmp(name, "seed") != 0;
    for (size_t i = 0; i < COUNT_OF(aside); i++)
        changes &= strncmp(name, aside[i], strlen(aside[i])) != 0;
    return changes;
}

static bool has_optimum(const struct results *results, size_t axis)
{
    const struct axis *own = &results->axes[axis];
    return results->noise_axis != NO_AXIS && (int32_t)axis != results->noise_axis && own->numbers &&
           own->count > 1 && changes_the_link(own->name);
}

static size_t curve_at(const struct results *results, size_t axis, size_t line, size_t step)
{
    return results_curve_of(results, results_line_point(results, (int32_t)axis, line, step));
}

static bool is_tied(const struct results *results, const struct optimum *best, size_t curve,
                    bool *tied)
{
    struct estimate other;
    *tied = !isnan(required_bound(results, best->metric, best->target, curve).value);
    if (*tied)
        return true;
    if (isnan(best->below_db)) {
        if (!required_gain(results, best->metric, best->target, best->curve, curve, &other))
            return false;
    } else {
        if (!required_below(results, best->metric, best->target, curve, INFINITY, &other))
            return false;
        other.low -= required_bound(results, best->metric, best->target, best->curve).high;
    }
    *tied = !isnan(other.value) && (isnan(other.low) || other.low <= 0);
    return true;
}

/* Completes an optimum that has its metric, target and axis. All steps are undetermined if no curve
 * on the line reaches the target. Of equal values the lowest counts. */
static bool find_optimum(const struct results *results, size_t line, const size_t *order,
                         struct arena *arena, struct optimum *best)
{
    const size_t steps = results->axes[best->axis].count;
    size_t *tied = ARENA_NEW(arena, size_t, steps);
    size_t *undetermined = ARENA_NEW(arena, size_t, steps);
    if (!tied || !undetermined)
        return false;
    best->tied = tied;
    best->undetermined = undetermined;
    double least = INFINITY;
    for (size_t i = 0; i < steps; i++) {
        const size_t curve = curve_at(results, best->axis, line, order[i]);
        struct estimate snr;
        if (!required_below(results, best->metric, best->target, curve, INFINITY, &snr))
            return false;
        const double bound = required_bound(results, best->metric, best->target, curve).value;
        const double need = fmin(snr.value, bound);
        if (isnan(need)) {
            undetermined[best->undetermined_count++] = order[i];
        } else if (need < least) {
            least = need;
            best->snr = snr;
            best->below_db = bound;
            best->curve = curve;
        }
    }
    for (size_t i = 0; isfinite(least) && i < steps; i++) {
        const size_t curve = curve_at(results, best->axis, line, order[i]);
        bool is_equal = false;
        if (curve != best->curve && !is_tied(results, best, curve, &is_equal))
            return false;
        if (is_equal)
            tied[best->tied_count++] = order[i];
    }
    return true;
}

/* `blank` has the metric, the target and the axis. */
static bool add_optima(const struct results *results, struct optimum blank, struct arena *arena,
                       struct optimum *list, size_t *count)
{
    const int32_t axis = (int32_t)blank.axis;
    size_t *order = ARENA_NEW(arena, size_t, results->axes[axis].count);
    if (!order)
        return false;
    axis_ascending(&results->axes[axis], order);
    for (size_t line = 0; line < results_line_count(results, axis); line++) {
        /* Lines that differ only along the noise axis meet the same curves. */
        const size_t point = results_line_point(results, axis, line, 0);
        if (results_step_of(results, point, (size_t)results->noise_axis) > 0)
            continue;
        list[*count] = blank;
        if (!find_optimum(results, line, order, arena, &list[*count]))
            return false;
        if (list[*count].undetermined_count < results->axes[axis].count)
            (*count)++;
    }
    return true;
}

struct optimum *optimum_list(const struct results *results, struct arena *arena, size_t *count)
{
    size_t lines = 0;
    size_t targets = 0;
    for (size_t axis = 0; axis < results->axis_count; axis++)
        if (has_optimum(results, axis))
            lines += results_line_count(results, results->noise_axis) / results->axes[axis].count;
    for (size_t m = 0; m < results->metric_count; m++)
        targets += results->metrics[m].target_count;
    struct optimum *list = ARENA_NEW(arena, struct optimum, (lines * targets));
    *count = 0;
    for (size_t m = 0; list && m < results->metric_count; m++) {
        const struct metric *metric = &results->metrics[m];
        for (size_t i = 0; i < metric->target_count * results->axis_count; i++) {
            const struct optimum blank = {metric, metric->targets[i / results->axis_count],
                                          i % results->axis_count, .snr = {NAN, NAN, NAN}};
            if (has_optimum(results, blank.axis) && !add_optima(results, blank, arena, list, count))
                return NULL;
        }
    }
    return list;
}

size_t optimum_step(const struct results *results, const struct optimum *optimum)
{
    return results_step_of(results,
                           results_line_point(results, results->noise_axis, optimum->curve, 0),
                           optimum->axis);
}
