#include "sim/engine/study_derived.h"

#include <math.h>
#include <string.h>

#include "results/throughput.h"

/* Adds the name if it is new. NULL if there is no room for it. */
static double *values_named(struct study *study, const char *name, struct arena *arena)
{
    struct results *results = &study->results;
    for (size_t i = 0; i < results->derived_count; i++)
        if (strcmp(results->derived[i].name, name) == 0)
            return results->derived[i].values;
    if (results->derived_count == RESULTS_MOST_DERIVED)
        return NULL;
    const struct parameter added = {arena_copy_text(arena, name),
                                    ARENA_NEW(arena, double, study->curve_count)};
    if (arena->failed)
        return NULL;
    for (size_t curve = 0; curve < study->curve_count; curve++)
        added.values[curve] = NAN;
    results->derived[results->derived_count++] = added;
    return added.values;
}

bool study_derive(struct study *study, struct arena *arena)
{
    if (!study->link->derive)
        return true;
    study->results.derived = ARENA_NEW(arena, struct parameter, RESULTS_MOST_DERIVED);
    for (size_t curve = 0; !arena->failed && curve < study->curve_count; curve++) {
        struct arena scratch = {0};
        struct value *map = value_new(&scratch, VALUE_MAP);
        if (map)
            study->link->derive(study->curves[curve].settings, map);
        VALUE_EACH (entry, scratch.failed ? NULL : map) {
            double *values = values_named(study, entry->key, arena);
            if (values && entry->kind == VALUE_REAL)
                values[curve] = entry->real;
        }
        arena->failed |= scratch.failed;
        arena_free(&scratch);
    }
    return !arena->failed;
}

static bool is_named(const struct study *study, const struct name_list *plotted,
                     const struct checker *checker, const char *name)
{
    bool named = value_get(value_get(checker->scenario, "targets"), name) != NULL;
    for (size_t i = 0; i < plotted->count; i++)
        named |= strcmp(plotted->names[i], name) == 0;
    for (size_t curve = 0; curve < study->curve_count; curve++) {
        const struct common_settings *common = study->curves[curve].common;
        const struct requirement_settings *requirements = common->requirements.records;
        for (size_t i = 0; i < common->requirements.count; i++)
            named |= strcmp(requirements[i].metric, name) == 0;
        for (size_t i = 0; i < common->stop.metrics.count; i++)
            named |= strcmp(common->stop.metrics.names[i], name) == 0;
    }
    return named;
}

/* A PLP may be absent from a curve, but a link with one peak has it on all or gives no rate. */
static bool check_peak(const struct results *results, const struct metric *metric,
                       const struct checker *checker)
{
    bool known = true;
    for (size_t point = 0; point < results->point_count; point++)
        known &= !isnan(metric->offset[point]);
    return known || strcmp(metric->name, THROUGHPUT_METRIC) != 0 ||
           REFUSE(checker, "users",
                  "%s needs transport blocks of one size, but those of the measured users differ; "
                  "use throughput, which counts blocks",
                  metric->name);
}

bool study_add_throughputs(struct study *study, const struct name_list *plotted,
                           const struct checker *checker)
{
    struct results *results = &study->results;
    size_t kept = results->metric_count;
    if (!throughput_add_metrics(results, checker->arena))
        return FAIL_MEMORY(checker->error);
    for (size_t m = kept; m < results->metric_count; m++) {
        if (!is_named(study, plotted, checker, results->metrics[m].name))
            continue;
        if (!check_peak(results, &results->metrics[m], checker))
            return false;
        results->metrics[kept++] = results->metrics[m];
    }
    results->metric_count = kept;
    return true;
}
