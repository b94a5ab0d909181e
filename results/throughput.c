#include "results/throughput.h"

#include <math.h>
#include <string.h>

#include "results/axis.h"

static const struct metric *owned(const struct results *results, const char *name,
                                  const char *owner, struct arena *arena)
{
    const char *whole = arena_printf(arena, "%s%s", name, owner);
    return whole ? results_metric(results, whole) : NULL;
}

bool throughput_metric(const struct results *results, const struct parameter *derived,
                       struct arena *arena, struct metric *metric)
{
    if (strncmp(derived->name, PEAK_THROUGHPUT, strlen(PEAK_THROUGHPUT)) != 0)
        return false;
    const char *owner = derived->name + strlen(PEAK_THROUGHPUT);
    const struct metric *lost = owned(results, "throughput", owner, arena);
    lost = lost ? lost : owned(results, "bler", owner, arena);
    if (!lost)
        return false;
    *metric = (struct metric){
        .name = arena_printf(arena, THROUGHPUT_METRIC "%s", owner),
        .description = *owner ? arena_printf(arena, "Throughput of PLP %s (Mb/s)", owner + 1)
                              : "Throughput (Mb/s)",
        .tallies = lost->tallies,
        .burst_limit = lost->burst_limit,
        .mean = true,
        .offset = ARENA_NEW(arena, double, results->point_count),
        .scale = ARENA_NEW(arena, double, results->point_count),
        .theory = ARENA_NEW(arena, double, results->point_count)};
    for (size_t point = 0; !arena->failed && point < results->point_count; point++) {
        metric->offset[point] = derived->values[results_curve_of(results, point)];
        metric->scale[point] = -metric->offset[point];
        metric->theory[point] = NAN;
    }
    return !arena->failed;
}

bool throughput_add_metrics(struct results *results, struct arena *arena)
{
    struct metric *metrics =
        ARENA_NEW(arena, struct metric, results->metric_count + results->derived_count);
    if (!metrics)
        return false;
    results->metrics = memcpy(metrics, results->metrics, results->metric_count * sizeof *metrics);
    for (size_t i = 0; i < results->derived_count; i++) {
        struct metric *next = &metrics[results->metric_count];
        if (throughput_metric(results, &results->derived[i], arena, next) &&
            !results_metric(results, next->name))
            results->metric_count++;
    }
    return !arena->failed;
}
