#include "sim/engine/study_metrics.h"

#include <string.h>

#include "core/hints.h"
#include "results/throughput.h"
#include "sim/engine/study_blame.h"
#include "sim/engine/study_derived.h"
#include "sim/scenario/bind.h"
#include "sim/scenario/yaml_load.h"

/* Distinct names in the order of their first appearance. */
struct name_set {
    size_t count, capacity;
    const char **names;
};

static size_t name_set_add(struct name_set *set, const char *name, struct arena *arena)
{
    size_t index = 0;
    while (index < set->count && strcmp(set->names[index], name) != 0)
        index++;
    if (index == set->capacity) {
        const char **grown = ARENA_NEW(arena, const char *, 2 * index + 16);
        if (!grown)
            return 0;
        for (size_t i = 0; i < index; i++)
            grown[i] = set->names[i];
        set->names = grown;
        set->capacity = 2 * index + 16;
    }
    if (index == set->count)
        set->names[set->count++] = name;
    return index;
}

static bool check_tallies(const struct results *results, size_t metrics,
                          const struct checker *checker)
{
    return metrics * results->point_count <= RESULTS_MOST_TALLIES ||
           REFUSE(checker, "sweep", "%zu points times %zu metrics exceed the limit of %d",
                  results->point_count, metrics, RESULTS_MOST_TALLIES);
}

static bool allocate_results(struct study *study, const struct checker *checker)
{
    struct results *results = &study->results;
    struct name_set metrics = {0};
    struct name_set parameters = {0};
    for (size_t c = 0; c < study->curve_count; c++) {
        const struct link_facts *facts = &study->curves[c].facts;
        for (size_t m = 0; m < facts->metric_count; m++)
            if (facts->metrics[m].measured)
                name_set_add(&metrics, facts->metrics[m].name, checker->arena);
        for (size_t p = 0; p < facts->parameter_count; p++)
            name_set_add(&parameters, facts->parameters[p], checker->arena);
        if (!check_tallies(results, metrics.count, checker))
            return false;
    }
    results->metric_count = metrics.count;
    results->parameter_count = parameters.count;
    if (!results_allocate(results, checker->arena) || !study_derive(study, checker->arena))
        return FAIL_MEMORY(checker->error);
    for (size_t m = 0; m < metrics.count; m++)
        results->metrics[m].name = metrics.names[m];
    for (size_t p = 0; p < parameters.count; p++)
        results->parameters[p].name = parameters.names[p];
    return true;
}

/* *metric is NULL, with a warning, for one of the link's metrics that no curve measures. */
static bool find_metric(const struct study *study, const struct checker *checker, const char *path,
                        const char *name, struct origin origin, struct metric **metric)
{
    *metric = results_metric(&study->results, name);
    if (*metric)
        return true;
    const struct link_facts *facts = &study->curves[0].facts;
    struct results all = study->results;
    const char **names =
        ARENA_NEW(checker->arena, const char *, facts->metric_count + all.derived_count + 1);
    if (!names || !throughput_add_metrics(&all, checker->arena))
        return FAIL_MEMORY(checker->error);
    for (size_t m = 0; m < facts->metric_count; m++) {
        names[m] = facts->metrics[m].name;
        if (strcmp(names[m], name) == 0) {
            check_warn(checker, path, "%s has no effect on %s, which these settings never measure",
                       path, name);
            return true;
        }
    }
    for (size_t m = 0, count = facts->metric_count; m < all.metric_count; m++)
        if (strncmp(all.metrics[m].name, THROUGHPUT_METRIC, strlen(THROUGHPUT_METRIC)) == 0)
            names[count++] = all.metrics[m].name;
    struct text advice = {0};
    hint(&advice, TERM_METRIC, name, names);
    hint_append_allowed(&advice, "", names);
    if (origin.source)
        origin_record(checker->error, origin, "unknown metric '%.80s' in %s; %s", name, path,
                      text_string(&advice));
    else
        check_record(checker, path, "unknown metric '%.80s' in %s; %s", name, path,
                     text_string(&advice));
    text_free(&advice);
    return false;
}

static bool is_listed(const struct name_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) == 0)
            return true;
    return false;
}

static bool check_names(const struct study *study, const struct checker *checker, const char *path,
                        const struct name_list *list)
{
    struct metric *metric = NULL;
    for (size_t i = 0; i < list->count; i++)
        if (!find_metric(study, checker, path, list->names[i], (struct origin){0}, &metric))
            return false;
    return true;
}

/* By its own name, or by that of a throughput that shares its tallies. */
static bool is_watched(const struct results *results, const struct name_list *list,
                       const struct metric *metric)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct metric *named = results_metric(results, list->names[i]);
        if (named && named->tallies == metric->tallies)
            return true;
    }
    return false;
}

/* A curve that measures none of the metrics that the stop rule names watches all of its rates. */
static void choose_watched(const struct results *results, struct curve *curve)
{
    for (int pass = 0; pass < 2 && curve->watched_count == 0; pass++)
        for (size_t m = 0; m < curve->facts.metric_count; m++)
            if (curve->metrics[m] &&
                (pass == 1 ? !curve->metrics[m]->mean && !curve->facts.metrics[m].too_rare
                           : is_watched(results, &curve->common->stop.metrics, curve->metrics[m])))
                curve->watched[curve->watched_count++] = curve->metrics[m];
}

static void list_measured(const struct results *results, struct curve *curve)
{
    for (size_t m = 0; m < curve->facts.metric_count; m++)
        if (curve->metrics[m])
            curve->measured[curve->measured_count++] = curve->metrics[m];
    const size_t counted = curve->measured_count;
    for (size_t i = 0; i < counted; i++)
        for (const struct metric *other = curve->measured[i] + 1;
             other < results->metrics + results->metric_count; other++)
            if (other->tallies == curve->measured[i]->tallies)
                curve->measured[curve->measured_count++] = other;
}

static bool connect_curve(struct study *study, size_t index, const struct checker *checker)
{
    struct curve *curve = &study->curves[index];
    curve->metrics = ARENA_NEW(checker->arena, struct metric *, curve->facts.metric_count);
    curve->watched = ARENA_NEW(checker->arena, const struct metric *, curve->facts.metric_count);
    curve->measured =
        ARENA_NEW(checker->arena, const struct metric *, 2 * curve->facts.metric_count);
    if (!curve->metrics || !curve->watched || !curve->measured)
        return FAIL_MEMORY(checker->error);
    for (size_t m = 0; m < curve->facts.metric_count; m++) {
        const struct link_metric *own = &curve->facts.metrics[m];
        struct metric *metric = own->measured ? results_metric(&study->results, own->name) : NULL;
        curve->metrics[m] = metric;
        if (!metric)
            continue;
        metric->description = own->label;
        metric->plotted |= own->plotted;
        metric->mean = is_mean(own->mean);
        for (size_t step = 0; step < study_steps(study); step++) {
            const size_t point = study_point(study, index, step);
            metric->burst_limit[point] = own->burst_limit;
            metric->offset[point] = own->mean.offset;
            metric->scale[point] = metric->mean ? own->mean.scale : 1;
        }
    }
    for (size_t step = 0; step < study_steps(study); step++)
        study->results.weighted[study_point(study, index, step)] = curve->facts.weighted;
    list_measured(&study->results, curve);
    choose_watched(&study->results, curve);
    return check_names(study, checker, "stop.metrics", &curve->common->stop.metrics);
}

static bool load_targets(struct study *study, const struct checker *checker)
{
    const struct binder binder = {.arena = checker->arena, .error = checker->error};
    struct value *discarded = value_new(checker->arena, VALUE_MAP);
    VALUE_EACH (entry, value_get(checker->scenario, "targets")) {
        struct metric *metric = NULL;
        struct number_list rates = {0};
        const char *path = arena_printf(checker->arena, "targets.%s", entry->key);
        if (!path || !discarded)
            return FAIL_MEMORY(checker->error);
        if (!find_metric(study, checker, "targets", entry->key, entry->key_origin, &metric))
            return false;
        const struct key rate = {"rate", KEY_REALS, .min = 1e-30,
                                 .max = metric && metric->mean ? 1000 : 1, .most = 16};
        if (!bind_leaf(&binder, &rate, path, entry, &rates, discarded))
            return false;
        if (metric) {
            metric->target_count = rates.count;
            metric->targets = rates.numbers;
            metric->plotted = true;
        }
    }
    return true;
}

static bool add_requirement(struct study *study, size_t curve, size_t index,
                            const struct checker *checker)
{
    struct results *results = &study->results;
    const struct requirement_settings *given =
        (struct requirement_settings *)study->curves[curve].common->requirements.records + index;
    const char *path = check_path(checker, "requirements", index, "metric");
    struct metric *metric = NULL;
    if (!find_metric(study, checker, path, given->metric, (struct origin){0}, &metric))
        return false;
    if (!metric || metric->burst_limit[study_point(study, curve, 0)] == 0)
        return REFUSE(checker, path, "%s: these settings never measure %s, so it cannot be judged",
                      path, given->metric);
    if (!metric->mean && given->limit > 1)
        return REFUSE(checker, check_path(checker, "requirements", index, "limit"),
                      "requirements.%zu.limit must be at most 1, because %s is a rate", index,
                      given->metric);
    results->requirements[results->requirement_count++] = (struct requirement){
        curve, (size_t)(metric - results->metrics), given->limit, given->snr_db};
    return true;
}

static bool load_requirements(struct study *study, const struct checker *checker)
{
    size_t count = 0;
    for (size_t curve = 0; curve < study->curve_count; curve++)
        count += study->curves[curve].common->requirements.count;
    study->results.requirements = ARENA_NEW(checker->arena, struct requirement, count);
    if (!study->results.requirements)
        return FAIL_MEMORY(checker->error);
    for (size_t curve = 0; curve < study->curve_count; curve++)
        for (size_t i = 0; i < study->curves[curve].common->requirements.count; i++)
            if (!add_requirement(study, curve, i, checker)) {
                study_blame_curve(study, curve, checker->error);
                return false;
            }
    return true;
}

static bool choose_plot(struct study *study, const struct plot_settings *plot,
                        const struct checker *checker)
{
    struct results *results = &study->results;
    bool any_listed = false;
    for (size_t m = 0; m < results->metric_count; m++)
        any_listed |= is_listed(&plot->metrics, results->metrics[m].name);
    for (size_t m = 0; any_listed && m < results->metric_count; m++)
        results->metrics[m].plotted = is_listed(&plot->metrics, results->metrics[m].name);

    results->plot_axis = plot->x ? results_axis(results, plot->x) : results->noise_axis;
    for (int32_t axis = 0; !plot->x && axis < (int32_t)results->axis_count; axis++)
        if (results_line_length(results, results->plot_axis) == 1 && results->axes[axis].count > 1)
            results->plot_axis = axis;
    return check_names(study, checker, "plot.metrics", &plot->metrics);
}

bool study_lay_out_metrics(struct study *study, const struct plot_settings *plot,
                           const struct checker *checker)
{
    if (!allocate_results(study, checker) ||
        !study_add_throughputs(study, &plot->metrics, checker) ||
        !check_tallies(&study->results, study->results.metric_count, checker))
        return false;
    for (size_t curve = 0; curve < study->curve_count; curve++)
        if (!connect_curve(study, curve, checker)) {
            if (curve > 0)
                study_blame_curve(study, curve, checker->error);
            return false;
        }
    return load_targets(study, checker) && load_requirements(study, checker) &&
           choose_plot(study, plot, checker);
}
