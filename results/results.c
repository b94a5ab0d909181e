#include "results/results.h"

#include <math.h>
#include <string.h>

const char *const stop_reason_names[STOP_REASON_COUNT] = {
    "unfinished", "trials",        "min_errors",  "relative_error", "floor",
    "max_trials", "snr_tolerance", "no_crossing", "skipped"};

static double *filled(struct arena *arena, size_t count, double value)
{
    double *values = ARENA_NEW(arena, double, count);
    for (size_t i = 0; values && i < count; i++)
        values[i] = value;
    return values;
}

bool results_allocate(struct results *results, struct arena *arena)
{
    size_t points = results->variants.count;
    for (size_t axis = 0; axis < results->axis_count; axis++)
        points *= results->axes[axis].count;
    results->point_count = points;
    results->trials = ARENA_NEW(arena, uint64_t, points);
    results->stopped_by = ARENA_NEW(arena, enum stop_reason, points);
    results->weighted = ARENA_NEW(arena, bool, points);
    results->shard = (struct shard){0, 1};
    results->settings =
        ARENA_NEW(arena, const char *, results_line_count(results, results->noise_axis));
    results->metrics = ARENA_NEW(arena, struct metric, results->metric_count);
    results->parameters = ARENA_NEW(arena, struct parameter, results->parameter_count);
    if (arena->failed)
        return false;
    for (size_t i = 0; i < results->metric_count; i++) {
        results->metrics[i].tallies = ARENA_NEW(arena, struct tally, points);
        results->metrics[i].burst_limit = ARENA_NEW(arena, double, points);
        results->metrics[i].theory = filled(arena, points, NAN);
        results->metrics[i].offset = filled(arena, points, 0);
        results->metrics[i].scale = filled(arena, points, 1);
    }
    for (size_t i = 0; i < results->parameter_count; i++)
        results->parameters[i].values = filled(arena, points, NAN);
    return !arena->failed;
}

/* The distance between neighbouring points along an axis; for NO_AXIS, between variants. */
static size_t stride_of(const struct results *results, int32_t axis)
{
    size_t stride = 1;
    for (size_t later = axis == NO_AXIS ? 0 : (size_t)axis + 1; later < results->axis_count;
         later++)
        stride *= results->axes[later].count;
    return stride;
}

size_t results_line_length(const struct results *results, int32_t axis)
{
    return axis == NO_AXIS ? 1 : results->axes[axis].count;
}

size_t results_line_count(const struct results *results, int32_t axis)
{
    return results->point_count / results_line_length(results, axis);
}

size_t results_line_point(const struct results *results, int32_t axis, size_t line, size_t step)
{
    const size_t stride = stride_of(results, axis);
    return (line / stride * results_line_length(results, axis) + step) * stride + line % stride;
}

size_t results_variant_of(const struct results *results, size_t point)
{
    return point / stride_of(results, NO_AXIS);
}

size_t results_step_of(const struct results *results, size_t point, size_t axis)
{
    return point / stride_of(results, (int32_t)axis) % results->axes[axis].count;
}

struct metric *results_metric(const struct results *results, const char *name)
{
    for (size_t i = 0; i < results->metric_count; i++)
        if (strcmp(results->metrics[i].name, name) == 0)
            return &results->metrics[i];
    return NULL;
}

int32_t results_axis(const struct results *results, const char *name)
{
    for (size_t axis = 0; axis < results->axis_count; axis++)
        if (strcmp(results->axes[axis].name, name) == 0)
            return (int32_t)axis;
    return NO_AXIS;
}

struct estimate results_rate(const struct results *results, const struct metric *metric,
                             size_t point)
{
    return estimate_rate(&metric->tallies[point],
                         (struct rate_kind){metric->burst_limit[point], results->weighted[point]});
}

struct estimate results_estimate(const struct results *results, const struct metric *metric,
                                 size_t point)
{
    return metric_value(metric, point, results_rate(results, metric, point));
}

struct estimate metric_value(const struct metric *metric, size_t point, struct estimate rate)
{
    const double offset = metric->offset[point];
    const double scale = metric->scale[point];
    return (struct estimate){offset + scale * rate.value,
                             offset + scale * (scale < 0 ? rate.high : rate.low),
                             offset + scale * (scale < 0 ? rate.low : rate.high)};
}

double results_rate_for(const struct results *results, const struct metric *metric, size_t curve,
                        double value)
{
    const size_t point = results_line_point(results, results->noise_axis, curve, 0);
    if (metric->scale[point] == 0)
        return value >= metric->offset[point] ? HUGE_VAL : -HUGE_VAL;
    return (value - metric->offset[point]) / metric->scale[point];
}

bool results_complete(const struct results *results)
{
    for (size_t point = 0; point < results->point_count; point++)
        if (results->stopped_by[point] == STOP_UNFINISHED)
            return false;
    return true;
}

bool results_any_weighted(const struct results *results)
{
    for (size_t point = 0; point < results->point_count; point++)
        if (results->weighted[point])
            return true;
    return false;
}

void axis_ascending(const struct axis *axis, size_t *order)
{
    for (size_t step = 0; step < axis->count; step++) {
        size_t place = step;
        for (; axis->numbers && place > 0 && axis->numbers[order[place - 1]] > axis->numbers[step];
             place--)
            order[place] = order[place - 1];
        order[place] = step;
    }
}
