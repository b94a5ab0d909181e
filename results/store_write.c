#include <math.h>
#include <string.h>

#include "core/units.h"
#include "results/axis.h"
#include "results/own_receivers.h"
#include "results/store.h"
#include "results/store_writer.h"

/* Room for the per-point columns that are derived while writing. */
struct columns {
    double *value, *low, *high, *field;
    int64_t *events, *opportunities, *named;
    double *weighted_events; /* in place of events if any point is weighted; else NULL */
    const char **stopped_by;
};

static void put_metric(struct writer *writer, hid_t parent, const struct metric *metric,
                       const struct columns *columns)
{
    const struct results *results = writer->results;
    bool has_theory = false;
    for (size_t point = 0; point < results->point_count; point++) {
        const struct estimate estimate = results_estimate(results, metric, point);
        columns->value[point] = estimate.value;
        columns->low[point] = estimate.low;
        columns->high[point] = estimate.high;
        if (columns->weighted_events)
            columns->weighted_events[point] = tally_events(&metric->tallies[point]);
        else
            columns->events[point] = llround(tally_events(&metric->tallies[point]));
        columns->opportunities[point] = llround(tally_opportunities(&metric->tallies[point]));
        has_theory |= !isnan(metric->theory[point]);
        const struct named_trials *named = &metric->tallies[point].named;
        for (size_t i = 0; i < TALLY_NAMED; i++)
            columns->named[point * TALLY_NAMED + i] =
                i < named->count ? (int64_t)named->trials[i] : -1;
    }
    const hid_t group = create_group(parent, metric->name);
    put_text(writer, group, "description", metric->description);
    put_text(writer, group, "kind", metric->mean ? "mean" : "rate");
    put_integer(writer, group, "plotted", metric->plotted);
    if (metric->target_count)
        put_attribute(writer, group, "targets", H5T_NATIVE_DOUBLE, metric->target_count,
                      metric->targets);
    const struct shape shape = open_point_shape(writer, group);
    put_dataset(writer, group, "value", H5T_NATIVE_DOUBLE, &shape, columns->value);
    put_dataset(writer, group, "ci_low", H5T_NATIVE_DOUBLE, &shape, columns->low);
    put_dataset(writer, group, "ci_high", H5T_NATIVE_DOUBLE, &shape, columns->high);
    if (!metric->mean) {
        if (columns->weighted_events)
            put_dataset(writer, group, "events", H5T_NATIVE_DOUBLE, &shape,
                        columns->weighted_events);
        else
            put_dataset(writer, group, "events", H5T_NATIVE_INT64, &shape, columns->events);
        put_dataset(writer, group, "opportunities", H5T_NATIVE_INT64, &shape,
                    columns->opportunities);
    }
    put_dataset(writer, group, "trials", H5T_NATIVE_INT64, &shape, results->trials);
    put_dataset(writer, group, "stopped_by", writer->text_type, &shape, columns->stopped_by);
    if (has_theory)
        put_dataset(writer, group, "theory", H5T_NATIVE_DOUBLE, &shape, metric->theory);
    struct shape listed = shape;
    add_index(writer, group, "occurrence", TALLY_NAMED, &listed);
    put_dataset(writer, group, "error_trials", H5T_NATIVE_INT64, &listed, columns->named);
    close_shape(&listed);
    H5Gclose(group);
}

static void put_tallies(struct writer *writer, hid_t parent, const struct metric *metric,
                        double *buffer)
{
    const hid_t group = create_group(parent, metric->name);
    const struct shape plain = open_point_shape(writer, group);
    struct shape grouped = plain;
    add_index(writer, group, "trial_group", TALLY_GROUPS, &grouped);
    for (size_t i = 0; i < COUNT_OF(tally_fields); i++) {
        const struct tally_field *field = &tally_fields[i];
        for (size_t point = 0; point < writer->results->point_count; point++)
            memcpy(&buffer[point * field->width],
                   (const char *)&metric->tallies[point] + field->offset,
                   field->width * sizeof *buffer);
        put_dataset(writer, group, field->name, H5T_NATIVE_DOUBLE,
                    field->width > 1 ? &grouped : &plain, buffer);
    }
    put_dataset(writer, group, "burst_limit", H5T_NATIVE_DOUBLE, &plain, metric->burst_limit);
    if (metric->mean) {
        put_dataset(writer, group, "offset", H5T_NATIVE_DOUBLE, &plain, metric->offset);
        put_dataset(writer, group, "scale", H5T_NATIVE_DOUBLE, &plain, metric->scale);
    }
    close_shape(&grouped);
    H5Gclose(group);
}

static void put_state(struct writer *writer, hid_t file, const struct columns *columns)
{
    const struct results *results = writer->results;
    const hid_t state = create_group(file, "state");
    const struct shape points = open_point_shape(writer, state);
    put_dataset(writer, state, "trials", H5T_NATIVE_INT64, &points, results->trials);
    put_dataset(writer, state, "stopped_by", writer->text_type, &points, columns->stopped_by);
    if (columns->weighted_events)
        put_dataset(writer, state, "weighted", H5T_NATIVE_UINT8, &points, results->weighted);
    if (results->planned)
        put_dataset(writer, state, "planned_trials", H5T_NATIVE_INT64, &points, results->planned);
    if (results->block_trials)
        put_dataset(writer, state, "block_trials", H5T_NATIVE_INT64, &points,
                    results->block_trials);
    close_shape(&points);
    struct shape curves = {0};
    add_index(writer, state, "curve", results_line_count(results, results->noise_axis), &curves);
    put_dataset(writer, state, "settings", writer->text_type, &curves, results->settings);
    close_shape(&curves);
    const hid_t metrics = create_group(state, "metrics");
    for (size_t i = 0; i < results->metric_count; i++)
        put_tallies(writer, metrics, &results->metrics[i], columns->field);
    H5Gclose(metrics);
    H5Gclose(state);
}

/* A group of arrays over every axis but `skipped`. Nothing if there are none. */
static void put_parameters(struct writer *writer, hid_t file, const char *name,
                           const struct parameter *list, size_t count, int32_t skipped)
{
    if (count == 0)
        return;
    const hid_t group = create_group(file, name);
    const struct shape shape = open_shape_without(writer, group, skipped);
    for (size_t i = 0; i < count; i++)
        put_dataset(writer, group, list[i].name, H5T_NATIVE_DOUBLE, &shape, list[i].values);
    close_shape(&shape);
    H5Gclose(group);
}

static void put_requirements(struct writer *writer, hid_t file)
{
    const struct results *results = writer->results;
    const size_t count = results->requirement_count;
    double *columns = ARENA_NEW(&writer->arena, double, 3 * count);
    const char **metrics = ARENA_NEW(&writer->arena, const char *, count);
    if (!columns || !metrics)
        return;
    for (size_t i = 0; i < count; i++) {
        const struct requirement *requirement = &results->requirements[i];
        metrics[i] = results->metrics[requirement->metric].name;
        columns[i] = (double)requirement->curve;
        columns[count + i] = requirement->limit;
        columns[2 * count + i] = requirement->snr_db;
    }
    const hid_t group = create_group(file, "requirements");
    struct shape shape = {0};
    add_index(writer, group, "requirement", count, &shape);
    put_dataset(writer, group, "metric", writer->text_type, &shape, metrics);
    put_dataset(writer, group, "curve", H5T_NATIVE_DOUBLE, &shape, columns);
    put_dataset(writer, group, "limit", H5T_NATIVE_DOUBLE, &shape, &columns[count]);
    put_dataset(writer, group, "snr_db", H5T_NATIVE_DOUBLE, &shape, &columns[2 * count]);
    close_shape(&shape);
    H5Gclose(group);
}

/* `name` of each of `count` structs that begin with it, in their order. Nothing if there are none.
 */
static void put_names(struct writer *writer, hid_t file, const char *attribute, const void *records,
                      size_t count, size_t record_size)
{
    const char **names = ARENA_NEW(&writer->arena, const char *, count);
    if (!names || count == 0)
        return;
    for (size_t i = 0; i < count; i++)
        memcpy((void *)&names[i], (const char *)records + i * record_size, sizeof names[i]);
    put_attribute(writer, file, attribute, writer->text_type, count, (const void *)names);
}

static void put_receivers(struct writer *writer, hid_t file)
{
    static const char *const names[] = {"receiver_names", "receiver_versions", "receiver_genie"};
    const struct value *receivers = own_receivers(writer->results, &writer->arena);
    const size_t count = receivers ? receivers->count : 0;
    const char **texts = ARENA_NEW(&writer->arena, const char *, count);
    writer->failed |= writer->arena.failed;
    for (size_t field = 0; count && !writer->failed && field < COUNT_OF(names); field++) {
        size_t i = 0;
        VALUE_EACH (receiver, receivers)
            texts[i++] = value_get(receiver, own_receiver_fields[field])->text;
        put_attribute(writer, file, names[field], writer->text_type, count, (const void *)texts);
    }
}

static void put_header(struct writer *writer, hid_t file)
{
    const struct results *results = writer->results;
    const double confidence_level = 0.95;
    put_integer(writer, file, "format_version", STORE_FORMAT_VERSION);
    put_text(writer, file, "program", "linksim");
    put_text(writer, file, "program_version", results->program_version);
    if (results->releases.count)
        put_attribute(writer, file, "program_versions", writer->text_type, results->releases.count,
                      (const void *)results->releases.names);
    put_receivers(writer, file);
    put_text(writer, file, "title", results->title);
    put_text(writer, file, "link", results->link);
    put_attribute(writer, file, "seed",
                  results->seed > INT64_MAX ? H5T_NATIVE_UINT64 : H5T_NATIVE_INT64, 0,
                  &results->seed);
    put_text(writer, file, "snr_definition", results->snr_definition);
    put_integer(writer, file, "complete", results_complete(results));
    put_attribute(writer, file, "confidence_level", H5T_NATIVE_DOUBLE, 0, &confidence_level);
    put_text(writer, file, "sampling", results_any_weighted(results) ? "importance" : "plain");
    put_integer(writer, file, "shard_index", results->shard.index);
    put_integer(writer, file, "shard_count", results->shard.count);
    put_text(writer, file, "scenario", results->scenario);
    put_text(writer, file, "scenario_resolved", results->scenario_resolved);
    put_names(writer, file, "axis_names", results->axes, results->axis_count, sizeof(struct axis));
    put_names(writer, file, "metric_names", results->metrics, results->metric_count,
              sizeof(struct metric));
    put_names(writer, file, "parameter_names", results->parameters, results->parameter_count,
              sizeof(struct parameter));
    put_names(writer, file, "derived_names", results->derived, results->derived_count,
              sizeof(struct parameter));
    if (results->noise_axis != NO_AXIS)
        put_text(writer, file, "noise_axis", results->axes[results->noise_axis].name);
    int32_t baseline[1 + RESULTS_MOST_AXES];
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++)
        baseline[dimension] = baseline_step(results, dimension);
    put_attribute(writer, file, "baseline", H5T_NATIVE_INT32, 1 + results->axis_count, baseline);
    if (results->plot_axis != NO_AXIS)
        put_text(writer, file, "plot_axis", results->axes[results->plot_axis].name);
    const struct shape shape = open_point_shape(writer, file);
    close_shape(&shape);
}

static void put_results(struct writer *writer, hid_t file)
{
    const struct results *results = writer->results;
    struct arena *arena = &writer->arena;
    const size_t points = results->point_count;
    const struct columns columns = {
        .value = ARENA_NEW(arena, double, points),
        .low = ARENA_NEW(arena, double, points),
        .high = ARENA_NEW(arena, double, points),
        .field = ARENA_NEW(arena, double, (size_t)TALLY_GROUPS *points),
        .events = ARENA_NEW(arena, int64_t, points),
        .opportunities = ARENA_NEW(arena, int64_t, points),
        .named = ARENA_NEW(arena, int64_t, (size_t)TALLY_NAMED * points),
        .weighted_events = results_any_weighted(results) ? ARENA_NEW(arena, double, points) : NULL,
        .stopped_by = ARENA_NEW(arena, const char *, points),
    };
    if (arena->failed)
        return;
    for (size_t point = 0; point < points; point++)
        columns.stopped_by[point] = stop_reason_names[results->stopped_by[point]];

    put_header(writer, file);
    const hid_t metrics = create_group(file, "metrics");
    for (size_t i = 0; i < results->metric_count; i++)
        put_metric(writer, metrics, &results->metrics[i], &columns);
    H5Gclose(metrics);
    put_parameters(writer, file, "parameters", results->parameters, results->parameter_count,
                   NO_AXIS);
    put_parameters(writer, file, "derived", results->derived, results->derived_count,
                   results->noise_axis);
    if (results->requirement_count)
        put_requirements(writer, file);
    store_put_required(writer, file);
    put_state(writer, file, &columns);
}

/* Every group that holds point arrays has a copy of each axis beside them. */
bool store_reserves(const char *name)
{
    static const char *const names[] = {
        "metrics",     "parameters",   "requirements", "state",         "variant",  "value",
        "ci_low",      "ci_high",      "events",       "opportunities", "trials",   "stopped_by",
        "theory",      "error_trials", "occurrence",   "curve",         "settings", "trial_group",
        "burst_limit", "offset",       "scale",        "required",      "derived",  "target"};
    bool reserved = false;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        reserved |= strcmp(name, names[i]) == 0;
    for (size_t i = 0; i < COUNT_OF(tally_fields); i++)
        reserved |= strcmp(name, tally_fields[i].name) == 0;
    return reserved;
}

bool store_fill(const struct results *results, hid_t file)
{
    struct writer writer = {.results = results, .text_type = store_text_type()};
    put_results(&writer, file);
    H5Tclose(writer.text_type);
    const bool filled = !writer.failed && !writer.arena.failed;
    arena_free(&writer.arena);
    return filled;
}
