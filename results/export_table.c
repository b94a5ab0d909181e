#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/table.h"
#include "results/axis.h"
#include "results/export.h"
#include "results/own_receivers.h"
#include "results/required.h"
#include "results/requirement.h"

/* Starts a table with columns for the variant, each axis but `skipped`, and the headings. */
static struct table start_table(const struct results *results, int32_t skipped,
                                const char *const *headings)
{
    struct table table = {.columns = 1 + results->axis_count - (skipped != NO_AXIS)};
    for (size_t i = 0; headings[i]; i++)
        table.columns++;
    table_cell(&table, "variant");
    for (size_t axis = 0; axis < results->axis_count; axis++) {
        if ((int32_t)axis == skipped)
            continue;
        table.right_aligned[table.cell_count] = results->axes[axis].numbers != NULL;
        table_cell(&table, "%s", results->axes[axis].name);
    }
    for (size_t i = 0; headings[i]; i++) {
        table.right_aligned[table.cell_count] = true;
        table_cell(&table, "%s", headings[i]);
    }
    return table;
}

static void start_row(struct table *table, const struct results *results, size_t point,
                      int32_t skipped)
{
    table_cell(table, "%s", results->variants.labels[results_variant_of(results, point)]);
    for (size_t axis = 0; axis < results->axis_count; axis++)
        if ((int32_t)axis != skipped)
            table_cell(table, "%s",
                       results->axes[axis].labels[results_step_of(results, point, axis)]);
}

static void add_rate(struct table *table, struct estimate rate, bool mean)
{
    if (isnan(rate.value)) {
        table_cell(table, "-");
        table_cell(table, "-");
    } else if (mean) {
        table_cell(table, "%.5g", rate.value);
        table_cell(table, "%.4g .. %.4g", rate.low, rate.high);
    } else if (rate.value == 0) {
        table_cell(table, "< %.2e", rate.high);
        table_cell(table, "0 .. %.2e", rate.high);
    } else {
        table_cell(table, "%.3e", rate.value);
        table_cell(table, "%.2e .. %.2e", rate.low, rate.high);
    }
}

static void append_metric(const struct results *results, const struct metric *metric,
                          struct text *out)
{
    bool has_theory = false;
    for (size_t point = 0; point < results->point_count; point++)
        has_theory |= !isnan(metric->theory[point]);
    const char *const headings[] = {metric->mean ? "mean" : "rate",
                                    "95% interval",
                                    "events",
                                    "trials",
                                    "stopped by",
                                    has_theory ? "closed form" : NULL,
                                    NULL};
    struct table table = start_table(results, NO_AXIS, headings);
    for (size_t point = 0; point < results->point_count; point++) {
        if (results->stopped_by[point] == STOP_SKIPPED)
            continue;
        start_row(&table, results, point, NO_AXIS);
        add_rate(&table, results_estimate(results, metric, point), metric->mean);
        if (metric->mean)
            table_cell(&table, "-");
        else if (results->weighted[point])
            table_cell(&table, "~%.0f", tally_effective_events(&metric->tallies[point]));
        else
            table_cell(&table, "%.0f", tally_events(&metric->tallies[point]));
        table_cell(&table, "%" PRIu64, results->trials[point]);
        table_cell(&table, "%s", stop_reason_names[results->stopped_by[point]]);
        if (has_theory && isnan(metric->theory[point]))
            table_cell(&table, "-");
        else if (has_theory)
            table_cell(&table, "%.3e", metric->theory[point]);
    }
    text_printf(out, "\n%s: %s\n", metric->name, metric->description);
    table_finish(&table, "  ", out);
}

static void add_decibels(struct table *table, struct estimate db, const char *if_unknown)
{
    if (isnan(db.value)) {
        table_cell(table, "%s", if_unknown);
        table_cell(table, "-");
        return;
    }
    char ends[2][24] = {"?", "?"};
    if (!isnan(db.low))
        snprintf(ends[0], sizeof ends[0], "%.2f", db.low);
    if (!isnan(db.high))
        snprintf(ends[1], sizeof ends[1], "%.2f", db.high);
    table_cell(table, "%.2f", db.value);
    table_cell(table, "%s .. %s", ends[0], ends[1]);
}

static bool has_default_baseline(const struct results *results)
{
    bool is_default = baseline_step(results, 0) == 0;
    for (size_t axis = 0; axis < results->axis_count; axis++)
        is_default &= baseline_step(results, 1 + axis) < 0;
    return is_default;
}

static void append_baseline(const struct results *results, struct text *out)
{
    if (has_default_baseline(results)) {
        text_append(out, "the first variant");
        return;
    }
    const char *joint = "";
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++) {
        const struct axis *axis = results_dimension(results, dimension);
        const int32_t step = baseline_step(results, dimension);
        if (step < 0)
            continue;
        text_append(out, joint);
        text_append_printable(out, axis->name);
        text_append(out, " ");
        text_append_printable(out, axis->labels[step]);
        joint = " with ";
    }
}

static void append_required(const struct results *results, struct text *out)
{
    struct arena arena = {0};
    size_t count = 0;
    const struct required *list = required_list(results, &arena, &count);
    out->failed |= !list;
    if (list && count > 0) {
        const int32_t noise = results->noise_axis;
        const bool compared = results->variants.count > 1 || !has_default_baseline(results);
        const char *const headings[] = {"metric",
                                        "target",
                                        results->axes[noise].name,
                                        "95% interval",
                                        compared ? "gain_db" : NULL,
                                        "95% interval",
                                        NULL};
        struct table table = start_table(results, noise, headings);
        for (size_t i = 0; i < count; i++) {
            start_row(&table, results, results_line_point(results, noise, list[i].curve, 0), noise);
            table_cell(&table, "%s", list[i].metric->name);
            table_cell(&table, "%g", list[i].target);
            add_decibels(&table, list[i].snr, "no crossing");
            if (compared)
                add_decibels(&table, list[i].gain, "-");
        }
        text_printf(out, "\nRequired %s%s", results->axes[noise].name,
                    compared ? ", and the gain over " : "");
        if (compared)
            append_baseline(results, out);
        text_append(out, "\n");
        table_finish(&table, "  ", out);
    }
    arena_free(&arena);
}

static void add_finding(struct table *table, const struct requirement *requirement,
                        const struct finding *finding)
{
    if (isnan(requirement->snr_db)) {
        table_cell(table, "any");
        table_cell(table, "-");
        table_cell(table, "at worst %.3g", finding->worst_rate);
    } else {
        char bound[32] = "no crossing";
        if (!isnan(finding->margin.low))
            snprintf(bound, sizeof bound, "> %.2f", finding->margin.low);
        table_cell(table, "%g", requirement->snr_db);
        add_decibels(table, finding->margin, finding->out_of_reach ? "outside the sweep" : bound);
    }
    table_cell(table, "%s", finding->passed ? "pass" : "FAIL");
}

static void append_requirements(const struct results *results, struct text *out)
{
    const int32_t noise = results->noise_axis;
    const char *const headings[] = {"metric",       "limit",   "at SNR", "margin_db",
                                    "95% interval", "verdict", NULL};
    struct table table = start_table(results, noise, headings);
    for (size_t i = 0; i < results->requirement_count; i++) {
        const struct requirement *requirement = &results->requirements[i];
        struct finding finding;
        out->failed |= !requirement_judge(results, requirement, &finding);
        start_row(&table, results, results_line_point(results, noise, requirement->curve, 0),
                  noise);
        table_cell(&table, "%s", results->metrics[requirement->metric].name);
        table_cell(&table, "%g", requirement->limit);
        add_finding(&table, requirement, &finding);
    }
    text_append(out, "\nRequirements\n");
    table_finish(&table, "  ", out);
}

void export_error_trials(const struct results *results, struct text *out)
{
    const char *const headings[] = {"metric", "trials", NULL};
    struct table table = start_table(results, NO_AXIS, headings);
    table.right_aligned[table.columns - 1] = false;
    for (size_t point = 0; point < results->point_count; point++) {
        for (size_t m = 0; m < results->metric_count; m++) {
            const struct tally *tally = &results->metrics[m].tallies[point];
            struct text trials = {0};
            for (uint32_t i = 0; i < tally->named.count; i++)
                text_printf(&trials, "%s%" PRIu64, i ? " " : "", tally->named.trials[i]);
            if (tally->named.count > 0) {
                start_row(&table, results, point, NO_AXIS);
                table_cell(&table, "%s", results->metrics[m].name);
                table_cell(&table, "%s%s", text_string(&trials),
                           tally->event_trials > tally->named.count ? " ..." : "");
            }
            text_free(&trials);
        }
    }
    text_append(out, "\nThe first trials with an error. Replay one with: linksim trace SCENARIO "
                     "--variant NAME --at AXIS=VALUE --trial N\n");
    table_finish(&table, "  ", out);
}

/* A curve's settings name its seed unless that is the default. */
static const char *seed_line(const char *settings)
{
    const char *line = strstr(settings, "\nseed: ");
    return line ? line + 1 : "";
}

static bool has_one_seed(const struct results *results)
{
    const char *first = seed_line(results->settings[0]);
    for (size_t curve = 1; curve < results_line_count(results, results->noise_axis); curve++)
        if (strncmp(seed_line(results->settings[curve]), first, strcspn(first, "\n") + 1) != 0)
            return false;
    return true;
}

static void append_receivers(const struct results *results, struct text *out)
{
    struct arena arena = {0};
    const struct value *receivers = own_receivers(results, &arena);
    VALUE_EACH (receiver, arena.failed ? NULL : receivers) {
        const char *genie = value_get(receiver, "genie")->text;
        const char *line = arena_printf(
            &arena, "Receiver %s, version %s%s%s", value_get(receiver, "name")->text,
            value_get(receiver, "version")->text, *genie ? ", is told by the genie: " : "", genie);
        text_append_printable(out, line ? line : "");
        text_append(out, "\n");
    }
    out->failed |= arena.failed;
    arena_free(&arena);
}

void export_heading(const struct results *results, struct text *out)
{
    if (*results->title) {
        text_append_printable(out, results->title);
        text_append(out, "\n");
    }
    if (has_one_seed(results))
        text_printf(out, "Link %s, seed %" PRIu64, results->link, results->seed);
    else
        text_printf(out, "Link %s, several seeds", results->link);
    const bool merged = results->shard.index == SHARDS_MERGED;
    if (merged)
        text_printf(out, ", merged from %s%d shards", results_complete(results) ? "" : "part of ",
                    results->shard.count);
    else if (results->shard.count > 1)
        text_printf(out, ", shard %d/%d alone", results->shard.index, results->shard.count);
    if (!results_complete(results))
        text_printf(out, ". INCOMPLETE: %s",
                    merged ? "finish every shard, and merge again" : "run it again to continue");
    text_append(out, "\n");
    append_receivers(results, out);
}

void export_table(const struct results *results, struct text *out)
{
    export_heading(results, out);
    if (results_any_weighted(results))
        text_append(out, "Importance sampling: ~N is the effective number of events\n");
    if (results->noise_axis != NO_AXIS)
        text_printf(out, "%s: %s\n", results->axes[results->noise_axis].name,
                    results->snr_definition);
    for (size_t m = 0; m < results->metric_count; m++)
        append_metric(results, &results->metrics[m], out);
    append_required(results, out);
    if (results->requirement_count)
        append_requirements(results, out);
}
