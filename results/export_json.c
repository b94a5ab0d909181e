#include <math.h>
#include <string.h>

#include "results/axis.h"
#include "results/export.h"
#include "results/optimum.h"
#include "results/own_receivers.h"
#include "results/required.h"
#include "results/requirement.h"
#include "results/throughput.h"

static void add_step(struct value *row, const struct axis *axis, size_t step)
{
    if (axis->numbers)
        value_add_real(row, axis->name, axis->numbers[step]);
    else
        value_add_text(row, axis->name, axis->labels[step]);
}

void export_place(struct value *row, const struct results *results, size_t point, int32_t skipped)
{
    value_add_text(row, "variant", results->variants.labels[results_variant_of(results, point)]);
    for (size_t axis = 0; axis < results->axis_count; axis++)
        if ((int32_t)axis != skipped)
            add_step(row, &results->axes[axis], results_step_of(results, point, axis));
}

static struct value *add_row(struct value *rows, const struct results *results, size_t point,
                             int32_t skipped)
{
    struct value *row = value_add(rows, NULL, VALUE_MAP);
    export_place(row, results, point, skipped);
    return row;
}

static struct value *add_curve_row(struct value *rows, const struct results *results, size_t curve)
{
    const int32_t noise = results->noise_axis;
    return add_row(rows, results, results_line_point(results, noise, curve, 0), noise);
}

static void add_estimate(struct value *row, const char *name, struct estimate estimate)
{
    value_add_real(row, name, estimate.value);
    value_add_real(row, "ci_low", estimate.low);
    value_add_real(row, "ci_high", estimate.high);
}

static void add_point(struct value *rows, const struct results *results, size_t point,
                      const struct metric *metric)
{
    struct value *row = add_row(rows, results, point, NO_AXIS);
    value_add_text(row, "metric", metric->name);
    add_estimate(row, "value", results_estimate(results, metric, point));
    value_add_real(row, "events",
                   metric->mean ? (double)NAN : tally_events(&metric->tallies[point]));
    value_add_real(row, "opportunities",
                   metric->mean ? (double)NAN : tally_opportunities(&metric->tallies[point]));
    if (results->weighted[point])
        value_add_real(row, "effective_events", tally_effective_events(&metric->tallies[point]));
    value_add_integer(row, "trials", (int64_t)results->trials[point]);
    value_add_text(row, "stopped_by", stop_reason_names[results->stopped_by[point]]);
    if (!isnan(metric->theory[point]))
        value_add_real(row, "theory", metric->theory[point]);
    struct value *named = value_add(row, "error_trials", VALUE_LIST);
    for (uint32_t i = 0; i < metric->tallies[point].named.count; i++)
        value_add_integer(named, NULL, (int64_t)metric->tallies[point].named.trials[i]);
}

static void add_required(struct value *rows, const struct results *results,
                         const struct required *required)
{
    const char *axis = results->axes[results->noise_axis].name;
    struct value *row = add_curve_row(rows, results, required->curve);
    value_add_text(row, "metric", required->metric->name);
    value_add_real(row, "target", required->target);
    add_estimate(row, "snr_db", required->snr);
    value_add_real(row, "gain_db", required->gain.value);
    value_add_real(row, "gain_ci_low", required->gain.low);
    value_add_real(row, "gain_ci_high", required->gain.high);
    value_add_text(row, "axis", axis);
    if (strcmp(axis, "snr_db") != 0)
        value_add_real(row, axis, required->snr.value);
}

static void add_baseline(struct value *map, const struct results *results)
{
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++)
        if (baseline_step(results, dimension) >= 0)
            add_step(map, results_dimension(results, dimension),
                     (size_t)baseline_step(results, dimension));
}

static void add_values(struct value *list, const struct axis *axis, const size_t *steps,
                       size_t count)
{
    for (size_t i = 0; i < count; i++)
        value_add_real(list, NULL, axis->numbers[steps[i]]);
}

static void add_optimum(struct value *rows, const struct results *results,
                        const struct optimum *optimum)
{
    const struct axis *axis = &results->axes[optimum->axis];
    const char *noise = results->axes[results->noise_axis].name;
    struct value *row = add_curve_row(rows, results, optimum->curve);
    if (value_get(row, axis->name))
        value_remove(row, value_get(row, axis->name));
    value_add_text(row, "metric", optimum->metric->name);
    value_add_real(row, "target", optimum->target);
    value_add_text(row, "axis", axis->name);
    value_add_real(row, "value", axis->numbers[optimum_step(results, optimum)]);
    add_estimate(row, "snr_db", optimum->snr);
    if (strcmp(noise, "snr_db") != 0)
        value_add_real(row, noise, optimum->snr.value);
    value_add_real(row, "below_db", optimum->below_db);
    add_values(value_add(row, "indistinguishable", VALUE_LIST), axis, optimum->tied,
               optimum->tied_count);
    add_values(value_add(row, "undetermined", VALUE_LIST), axis, optimum->undetermined,
               optimum->undetermined_count);
}

static void add_optima(struct value *rows, const struct results *results, struct arena *arena)
{
    size_t count = 0;
    const struct optimum *list = optimum_list(results, arena, &count);
    arena->failed |= !list;
    for (size_t i = 0; list && i < count; i++)
        add_optimum(rows, results, &list[i]);
}

static void add_derived(struct value *rows, const struct results *results)
{
    const size_t curves = results_line_count(results, results->noise_axis);
    for (size_t curve = 0; results->derived_count && curve < curves; curve++) {
        struct value *row = add_curve_row(rows, results, curve);
        for (size_t i = 0; i < results->derived_count; i++)
            value_add_real(row, results->derived[i].name, results->derived[i].values[curve]);
    }
}

static void add_throughputs(struct value *rows, const struct results *results, struct arena *arena)
{
    for (size_t i = 0; i < results->derived_count; i++) {
        struct metric metric;
        if (!throughput_metric(results, &results->derived[i], arena, &metric))
            continue;
        for (size_t point = 0; point < results->point_count; point++) {
            struct value *row = add_row(rows, results, point, NO_AXIS);
            value_add_text(row, "metric", metric.name);
            add_estimate(row, "value", results_estimate(results, &metric, point));
        }
    }
}

static bool add_requirement(struct value *rows, const struct results *results,
                            const struct requirement *requirement)
{
    struct finding finding;
    if (!requirement_judge(results, requirement, &finding))
        return false;
    struct value *row = add_curve_row(rows, results, requirement->curve);
    value_add_text(row, "metric", results->metrics[requirement->metric].name);
    value_add_real(row, "limit", requirement->limit);
    value_add_real(row, "snr_db", requirement->snr_db);
    value_add_real(row, "required_snr_db", finding.snr.value);
    add_estimate(row, "margin_db", finding.margin);
    value_add_real(row, "worst_rate", finding.worst_rate);
    value_add_bool(row, "passed", finding.passed);
    return true;
}

static void add_parameters(struct value *rows, const struct results *results)
{
    for (size_t point = 0; results->parameter_count && point < results->point_count; point++) {
        struct value *row = add_row(rows, results, point, NO_AXIS);
        for (size_t i = 0; i < results->parameter_count; i++)
            value_add_real(row, results->parameters[i].name, results->parameters[i].values[point]);
    }
}

void export_json(const struct results *results, struct text *out)
{
    struct arena arena = {0};
    struct value *root = value_new(&arena, VALUE_MAP);
    value_add_text(root, "title", results->title);
    value_add_text(root, "link", results->link);
    value_add_unsigned(root, "seed", results->seed);
    value_add_text(root, "program_version", results->program_version);
    struct value *releases =
        results->releases.count > 1 ? value_add(root, "program_versions", VALUE_LIST) : NULL;
    for (size_t i = 0; releases && i < results->releases.count; i++)
        value_add_text(releases, NULL, results->releases.names[i]);
    const struct value *receivers = own_receivers(results, &arena);
    if (value_first(receivers))
        value_add_copy(root, "receivers", receivers);
    value_add_text(root, "snr_definition", results->snr_definition);
    value_add_bool(root, "complete", results_complete(results));
    value_add_integer(root, "shard_index", results->shard.index);
    value_add_integer(root, "shard_count", results->shard.count);

    struct value *points = value_add(root, "points", VALUE_LIST);
    for (size_t point = 0; point < results->point_count; point++)
        for (size_t m = 0; m < results->metric_count && !export_leaves_out(results, point); m++)
            add_point(points, results, point, &results->metrics[m]);

    size_t count = 0;
    const struct required *list = required_list(results, &arena, &count);
    struct value *required = value_add(root, "required", VALUE_LIST);
    for (size_t i = 0; list && i < count; i++)
        add_required(required, results, &list[i]);
    struct value *requirements = value_add(root, "requirements", VALUE_LIST);
    for (size_t i = 0; i < results->requirement_count; i++)
        arena.failed |= !add_requirement(requirements, results, &results->requirements[i]);
    add_parameters(value_add(root, "parameters", VALUE_LIST), results);
    add_baseline(value_add(root, "baseline", VALUE_MAP), results);
    add_optima(value_add(root, "optimum", VALUE_LIST), results, &arena);
    add_derived(value_add(root, "derived", VALUE_LIST), results);
    add_throughputs(value_add(root, "throughput", VALUE_LIST), results, &arena);

    if (list && !arena.failed)
        value_write_json(root, out);
    else
        out->failed = true;
    arena_free(&arena);
}
