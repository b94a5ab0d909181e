#include "plots/curves.h"

#include <math.h>
#include <string.h>

#include "core/hints.h"
#include "core/units.h"
#include "plots/overlay.h"

/* The results' horizontal axis. A study that sweeps nothing has its variants there. */
static const struct axis *horizontal(const struct results *results)
{
    return results->plot_axis == NO_AXIS ? &results->variants : &results->axes[results->plot_axis];
}

static size_t line_count(const struct results *results)
{
    return results->point_count / horizontal(results)->count;
}

/* "users.0.timing_offset_us" becomes "Timing offset (µs)". */
static const char *axis_label(const char *key, struct arena *arena)
{
    static const char *const units[][2] = {{"_db", "dB"},      {"_us", "µs"},    {"_ns", "ns"},
                                           {"_hz", "Hz"},      {"_kmh", "km/h"}, {"_ghz", "GHz"},
                                           {"_deg", "degrees"}};
    if (strcmp(key, "snr_db") == 0)
        return "SNR per resource element and antenna (dB)";
    if (strcmp(key, "ebn0_db") == 0)
        return "Eb/N0 per antenna (dB)";
    const char *dot = strrchr(key, '.');
    char *words = arena_copy_text(arena, dot ? dot + 1 : key);
    if (!words)
        return "";
    const char *unit = NULL;
    char *suffix = strrchr(words, '_');
    for (size_t i = 0; suffix && !unit && i < COUNT_OF(units); i++)
        unit = strcmp(suffix, units[i][0]) == 0 ? units[i][1] : NULL;
    if (unit)
        *suffix = '\0';
    for (char *letter = strchr(words, '_'); letter; letter = strchr(letter, '_'))
        *letter = ' ';
    if (*words >= 'a' && *words <= 'z')
        *words = (char)(*words - 'a' + 'A');
    return unit ? arena_printf(arena, "%s (%s)", words, unit) : words;
}

static void append_part(struct text *label, const char *name, const char *value)
{
    text_printf(label, "%s%s%s%s", label->length ? ", " : "", name, *name ? " = " : "", value);
}

static const char *last_segment(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot ? dot + 1 : path;
}

/* The last segment would drop a list's index, or would fit another axis too. */
static bool needs_whole_path(const struct results *results, const struct axis *axis)
{
    for (const char *dot = strchr(axis->name, '.'); dot; dot = strchr(dot + 1, '.'))
        if (dot[1] >= '0' && dot[1] <= '9')
            return true;
    for (size_t a = 0; a < results->axis_count; a++)
        if (&results->axes[a] != axis &&
            strcmp(last_segment(results->axes[a].name), last_segment(axis->name)) == 0)
            return true;
    return false;
}

/* The names of choices speak for themselves. */
static const char *legend_name(const struct results *results, const struct axis *axis)
{
    if (needs_whole_path(results, axis))
        return axis->name;
    return axis->numbers ? last_segment(axis->name) : "";
}

/* What sets the line through `point` apart from the figure's other lines. */
static const char *line_label(const struct curve_request *request, size_t study, size_t point,
                              struct arena *arena)
{
    const struct results *results = &request->studies[study];
    struct text label = {0};
    if (request->study_count > 1 || (request->table_count > 0 && line_count(results) == 1))
        append_part(&label, "", request->study_names[study]);
    const char *variant = results->variants.labels[results_variant_of(results, point)];
    if (results->plot_axis != NO_AXIS &&
        (results->variants.count > 1 || strcmp(variant, "default") != 0))
        append_part(&label, "", variant);
    for (size_t a = 0; a < results->axis_count; a++) {
        const struct axis *axis = &results->axes[a];
        if ((int32_t)a != results->plot_axis && axis->count > 1)
            append_part(&label, legend_name(results, axis),
                        axis->labels[results_step_of(results, point, a)]);
    }
    const char *text = text_finish(&label, arena);
    return text && *text ? text : NULL;
}

static size_t point_of(const struct results *results, size_t line, size_t step)
{
    return results->plot_axis == NO_AXIS
               ? step
               : results_line_point(results, results->plot_axis, line, step);
}

struct line {
    const struct results *results;
    const struct metric *metric;
    size_t index;
    uint32_t look;
    const char *label;
};

/* The first probes of an automatic sweep can land far below anything that was asked for. */
static bool is_stray_probe(const struct results *results, size_t point)
{
    bool stray = false;
    for (size_t m = 0; results->planned && m < results->metric_count; m++) {
        const struct metric *metric = &results->metrics[m];
        for (size_t i = 0; i < metric->target_count; i++) {
            if (!(results_estimate(results, metric, point).high < 1e-4 * metric->targets[i]))
                return false;
            stray = true;
        }
    }
    return stray;
}

static bool add_line(struct panel *panel, const struct line *line, struct arena *arena)
{
    const struct results *results = line->results;
    const struct axis *axis = horizontal(results);
    const bool theory = axis->numbers && axis->count > 1 &&
                        !isnan(line->metric->theory[point_of(results, line->index, 0)]);
    size_t *order = ARENA_NEW(arena, size_t, axis->count);
    struct series *exact =
        theory ? panel_add_series(panel, NULL, SERIES_THIN, line->look, axis->count, arena) : NULL;
    struct series *measured = panel_add_series(
        panel, line->label, theory || !axis->numbers ? SERIES_MARKERS : SERIES_JOINED, line->look,
        axis->count, arena);
    if (!order || !measured)
        return false;
    axis_ascending(axis, order);
    bool after_bound = false;
    for (size_t i = 0; i < axis->count; i++) {
        const size_t point = point_of(results, line->index, order[i]);
        const double x = axis->numbers ? axis->numbers[order[i]] : (double)i;
        const struct estimate rate = results_estimate(results, line->metric, point);
        const bool bound = !(rate.value > 0) && !line->metric->mean;
        /* Along the SNR, a row of arrows says no more than its first. */
        const bool skipped =
            results->stopped_by[point] == STOP_SKIPPED || is_stray_probe(results, point);
        if (!skipped && !(bound && after_bound && results->plot_axis == results->noise_axis))
            measured->samples[measured->count++] =
                (struct figure_sample){x, bound ? (double)NAN : rate.value, rate.low, rate.high};
        after_bound = skipped ? after_bound : bound;
        if (exact && !skipped && line->metric->theory[point] > 1e-300)
            exact->samples[exact->count++] =
                (struct figure_sample){x, line->metric->theory[point], NAN, NAN};
    }
    return true;
}

/* Values such as 0.001, 0.01, 0.1 want a logarithmic axis. */
static bool spans_decades(const struct axis *axis)
{
    double least = INFINITY;
    double most = 0;
    for (size_t i = 0; axis->numbers && i < axis->count; i++) {
        least = fmin(least, axis->numbers[i]);
        most = fmax(most, axis->numbers[i]);
    }
    return least > 0 && most >= 50 * least && !strstr(axis->name, "_db");
}

/* Such a mean stays near its offset, and wants a linear axis. */
static bool has_offset(const struct results *results, const struct metric *metric)
{
    for (size_t point = 0; point < results->point_count; point++)
        if (metric->offset[point] != 0)
            return true;
    return false;
}

static bool fill_panel(struct panel *panel, const struct curve_request *request, const char *name,
                       struct arena *arena)
{
    const struct axis *axis = horizontal(&request->studies[0]);
    panel->x = (struct scale){.label = axis_label(axis->name, arena),
                              .logarithmic = spans_decades(axis),
                              .tick_count = axis->numbers ? 0 : axis->count,
                              .ticks = axis->labels};
    uint32_t look = 0;
    for (size_t study = 0; study < request->study_count; study++) {
        const struct results *results = &request->studies[study];
        const struct metric *metric = results_metric(results, name);
        for (size_t index = 0; index < line_count(results); index++, look++) {
            const struct line line = {
                results, metric, index, look,
                line_label(request, study, point_of(results, index, 0), arena)};
            if (metric && !add_line(panel, &line, arena))
                return false;
        }
        if (!metric)
            continue;
        panel->y = (struct scale){.label = metric->description,
                                  .logarithmic = !has_offset(results, metric)};
        for (size_t i = 0; i < metric->target_count; i++)
            panel_add_guide(panel, (struct guide){metric->targets[i], false});
        for (size_t i = 0; i < results->requirement_count; i++)
            if (&results->metrics[results->requirements[i].metric] == metric)
                panel_add_guide(panel, (struct guide){results->requirements[i].limit, false});
    }
    return true;
}

static bool same_axis(const struct axis *a, const struct axis *b)
{
    if (strcmp(a->name, b->name) != 0 || !a->numbers != !b->numbers)
        return false;
    bool same = a->numbers || a->count == b->count;
    for (size_t i = 0; same && !a->numbers && i < a->count; i++)
        same = strcmp(a->labels[i], b->labels[i]) == 0;
    return same;
}

bool curves_check(const struct curve_request *request, struct error *error)
{
    size_t lines = 0;
    for (size_t study = 0; study < request->study_count; study++) {
        const struct axis *first = horizontal(&request->studies[0]);
        const struct axis *own = horizontal(&request->studies[study]);
        if (!same_axis(first, own))
            return FAIL(
                error, ERROR_INPUT, "%s runs along %s and %s along %s: they cannot share a figure",
                request->study_names[0], first->name, request->study_names[study], own->name);
        lines += line_count(&request->studies[study]);
    }
    if (lines > FIGURE_MOST_SERIES / 2)
        return FAIL(error, ERROR_INPUT, "%zu curves are too many for one figure; the limit is %d",
                    lines, FIGURE_MOST_SERIES / 2);
    if (request->metric_count > FIGURE_MOST_PANELS)
        return FAIL(error, ERROR_INPUT, "a figure holds at most %d metrics", FIGURE_MOST_PANELS);
    return true;
}

/* The results' own name for the metric that the word means, or NULL. */
static const char *find_metric(const struct curve_request *request, const char *word,
                               struct arena *arena, struct error *error)
{
    for (size_t study = 0; study < request->study_count; study++)
        if (results_metric(&request->studies[study], word))
            return word;
    for (size_t study = 0; study < request->study_count; study++)
        for (size_t m = 0; m < request->studies[study].metric_count; m++)
            if (means_metric(word, request->studies[study].metrics[m].name))
                return request->studies[study].metrics[m].name;
    const char **names = ARENA_NEW(arena, const char *, request->studies[0].metric_count + 1);
    struct text known = {0};
    struct text advice = {0};
    for (size_t m = 0; names && m < request->studies[0].metric_count; m++) {
        names[m] = request->studies[0].metrics[m].name;
        append_part(&known, "", names[m]);
    }
    const bool advised = names && hint(&advice, TERM_METRIC, word, names);
    error_record(error, ERROR_INPUT, "no metric '%s' in the results, which have %s%s%s", word,
                 text_string(&known), advised ? "; " : "", text_string(&advice));
    text_free(&known);
    text_free(&advice);
    return NULL;
}

static size_t default_metrics(const struct curve_request *request, const char **names)
{
    size_t count = 0;
    for (size_t study = 0; study < request->study_count; study++) {
        for (size_t m = 0; m < request->studies[study].metric_count; m++) {
            const struct metric *metric = &request->studies[study].metrics[m];
            bool wanted = metric->plotted && count < FIGURE_MOST_PANELS;
            for (size_t i = 0; wanted && i < count; i++)
                wanted = strcmp(names[i], metric->name) != 0;
            if (wanted)
                names[count++] = metric->name;
        }
    }
    return count;
}

/* Says what the marks mean, and the value of each axis that has only one. */
static const char *note_for(const struct figure *figure, const struct curve_request *request,
                            struct arena *arena)
{
    bool bounds = false;
    bool theory = false;
    bool targets = false;
    for (size_t p = 0; p < figure->panel_count; p++) {
        targets |= figure->panels[p].guide_count > 0;
        for (size_t s = 0; s < figure->panels[p].series_count; s++) {
            const struct series *series = &figure->panels[p].series[s];
            theory |= series->style == SERIES_THIN;
            for (size_t i = 0; i < series->count; i++)
                bounds |= isnan(series->samples[i].y) && !isnan(series->samples[i].high);
        }
    }
    struct text note = {0};
    bool complete = true;
    for (size_t study = 0; study < request->study_count; study++)
        complete &= results_complete(&request->studies[study]);
    text_append(&note, complete ? "" : "INCOMPLETE RUN. ");
    const struct results *results = &request->studies[0];
    for (size_t a = 0; request->study_count == 1 && a < results->axis_count; a++)
        if ((int32_t)a != results->plot_axis && results->axes[a].count == 1)
            text_printf(&note, "%s: %s. ",
                        needs_whole_path(results, &results->axes[a])
                            ? results->axes[a].name
                            : axis_label(results->axes[a].name, arena),
                        results->axes[a].labels[0]);
    text_printf(&note, "Bars: 95%% intervals.%s%s%s", targets ? " Dashes: targets." : "",
                bounds ? " Arrows: upper bounds." : "", theory ? " Thin lines: closed forms." : "");
    return text_finish(&note, arena);
}

static bool add_tables(struct figure *figure, const struct curve_request *request,
                       const char *const *metrics, struct arena *arena, struct error *error)
{
    const struct axis *axis = horizontal(&request->studies[0]);
    struct overlay_target target = {figure,
                                    {axis->name, metrics, request->study_count, request->studies},
                                    .choice_count = request->choice_count,
                                    .choices = request->choices,
                                    .notes = request->notes};
    for (size_t study = 0; study < request->study_count; study++) {
        target.next_look += (uint32_t)line_count(&request->studies[study]);
        for (size_t panel = 0; panel < figure->panel_count; panel++) {
            const struct metric *metric = results_metric(&request->studies[study], metrics[panel]);
            target.is_rate[panel] |= metric && !metric->mean;
        }
    }
    if (request->table_count > 0 && (!axis->numbers || figure->panel_count == 0))
        return FAIL(error, ERROR_INPUT,
                    "%s: points need a figure that runs along numbers, not along %s",
                    request->tables[0].name, axis->name);
    if (!overlay_tables(&target, request->table_count, request->tables, request->table_names, arena,
                        error))
        return false;
    for (size_t panel = 0; panel < figure->panel_count; panel++)
        panel_fit(&figure->panels[panel]);
    return true;
}

struct figure *curves_figure(const struct curve_request *request, struct arena *arena,
                             struct error *error)
{
    if (!curves_check(request, error))
        return NULL;
    const char *names[FIGURE_MOST_PANELS] = {0};
    const size_t count =
        request->metric_count ? request->metric_count : default_metrics(request, names);
    struct figure *figure = ARENA_NEW(arena, struct figure, 1);
    for (size_t m = 0; figure && m < count; m++) {
        if (request->metric_count)
            names[m] = find_metric(request, request->metrics[m], arena, error);
        if (!names[m])
            return NULL;
        if (!fill_panel(&figure->panels[figure->panel_count++], request, names[m], arena))
            break;
    }
    if (!arena->failed && !add_tables(figure, request, names, arena, error))
        return NULL;
    if (figure) {
        figure->title = request->study_count == 1 ? request->studies[0].title : NULL;
        figure->note = note_for(figure, request, arena);
    }
    if (arena->failed) {
        error_record(error, ERROR_RUNTIME, "out of memory");
        return NULL;
    }
    return figure;
}
