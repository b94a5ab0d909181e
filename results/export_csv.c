#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "results/axis.h"
#include "results/export.h"
#include "results/required.h"
#include "results/requirement.h"

/* RFC 4180 quoting. An apostrophe keeps a spreadsheet from taking text for a formula. */
static void append_cell(struct text *out, const char *cell)
{
    double number = 0;
    const char first = cell[strspn(cell, " \t\r\n")];
    const bool formula = (first && strchr("=+-@", first) && !parse_real(cell, &number)) ||
                         cell[0] == '\t' || cell[0] == '\r';
    const bool quoted = strpbrk(cell, ",;\"\t\r\n") != NULL;
    text_append(out, quoted ? "\"" : "");
    text_append(out, formula ? "'" : "");
    for (; *cell; cell++) {
        text_append(out, *cell == '"' ? "\"" : "");
        text_append_bytes(out, cell, 1);
    }
    text_append(out, quoted ? "\"," : ",");
}

static void append_number(struct text *out, double number)
{
    if (isfinite(number))
        text_append_real(out, number);
    text_append(out, ",");
}

static void append_headings(const struct results *results, int32_t skipped, const char *rest,
                            struct text *out)
{
    text_append(out, "variant,");
    for (size_t axis = 0; axis < results->axis_count; axis++)
        if ((int32_t)axis != skipped)
            append_cell(out, results->axes[axis].name);
    text_append(out, rest);
}

static void append_place(const struct results *results, size_t point, int32_t skipped,
                         struct text *out)
{
    append_cell(out, results->variants.labels[results_variant_of(results, point)]);
    for (size_t axis = 0; axis < results->axis_count; axis++)
        if ((int32_t)axis != skipped)
            append_cell(out, results->axes[axis].labels[results_step_of(results, point, axis)]);
}

static void append_row(const struct results *results, size_t point, const struct metric *metric,
                       struct text *out)
{
    append_place(results, point, NO_AXIS, out);
    append_cell(out, metric->name);
    const struct estimate estimate = results_estimate(results, metric, point);
    append_number(out, estimate.value);
    append_number(out, estimate.low);
    append_number(out, estimate.high);
    if (metric->mean) {
        text_append(out, ",,");
    } else if (results->weighted[point]) {
        append_number(out, tally_events(&metric->tallies[point]));
        text_printf(out, "%.0f,", tally_opportunities(&metric->tallies[point]));
    } else {
        text_printf(out, "%.0f,%.0f,", tally_events(&metric->tallies[point]),
                    tally_opportunities(&metric->tallies[point]));
    }
    text_printf(out, "%" PRIu64 ",%s\n", results->trials[point],
                stop_reason_names[results->stopped_by[point]]);
}

void export_csv(const struct results *results, struct text *out)
{
    append_headings(results, NO_AXIS,
                    "metric,value,ci_low,ci_high,events,opportunities,trials,stopped_by\n", out);
    for (size_t point = 0; point < results->point_count; point++)
        for (size_t m = 0; m < results->metric_count && !export_leaves_out(results, point); m++)
            append_row(results, point, &results->metrics[m], out);
}

void export_requirements_csv(const struct results *results, struct text *out)
{
    const int32_t noise = results->noise_axis;
    append_headings(
        results, noise,
        "metric,limit,snr_db,required_snr_db,margin_db,ci_low,ci_high,worst_rate,verdict\n", out);
    for (size_t i = 0; i < results->requirement_count; i++) {
        const struct requirement *requirement = &results->requirements[i];
        struct finding finding;
        out->failed |= !requirement_judge(results, requirement, &finding);
        append_place(results, results_line_point(results, noise, requirement->curve, 0), noise,
                     out);
        append_cell(out, results->metrics[requirement->metric].name);
        const double numbers[] = {requirement->limit,   requirement->snr_db, finding.snr.value,
                                  finding.margin.value, finding.margin.low,  finding.margin.high,
                                  finding.worst_rate};
        for (size_t n = 0; n < sizeof numbers / sizeof *numbers; n++)
            append_number(out, numbers[n]);
        text_append(out, finding.passed ? "pass\n" : "FAIL\n");
    }
}

/* In place of the last cell's comma. */
static void end_row(struct text *out)
{
    if (!out->failed)
        out->bytes[out->length - 1] = '\n';
}

void export_crossings_csv(const struct results *results, struct text *out)
{
    const int32_t noise = results->noise_axis;
    append_headings(results, noise, "metric,target,", out);
    for (size_t figure = 0; figure < REQUIRED_FIGURES; figure++)
        append_cell(out, required_figure_name(results, figure));
    for (size_t i = 0; i < results->derived_count; i++)
        append_cell(out, results->derived[i].name);
    end_row(out);
    struct arena arena = {0};
    size_t count = 0;
    struct required *list = required_list(results, &arena, &count);
    out->failed |= !list;
    bool has_gains = false;
    for (size_t row = 0; list && row < count; row++)
        has_gains |= baseline_curve(results, list[row].curve) != list[row].curve;
    for (size_t row = 0; list && row < count; row++) {
        struct required *required = &list[row];
        if (!has_gains)
            required->gain = (struct estimate){NAN, NAN, NAN};
        append_place(results, results_line_point(results, noise, required->curve, 0), noise, out);
        append_cell(out, required->metric->name);
        append_number(out, required->target);
        for (size_t figure = 0; figure < REQUIRED_FIGURES; figure++)
            append_number(out, required_figure(required, figure));
        for (size_t i = 0; i < results->derived_count; i++)
            append_number(out, results->derived[i].values[required->curve]);
        end_row(out);
    }
    arena_free(&arena);
}
