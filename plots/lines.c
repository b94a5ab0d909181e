/* Panels of lines: a metric, a required SNR or a gain along one axis. */
#include <string.h>

#include "core/units.h"
#include "plots/kinds.h"
#include "plots/pens.h"
#include "plots/ticks.h"
#include "results/axis.h"
#include "results/optimum.h"

struct estimate subject_at(const struct view *view, const struct metric *metric, double target,
                           size_t point)
{
    if (!view->shows_required && view->results->stopped_by[point] == STOP_SKIPPED)
        return (struct estimate){NAN, NAN, NAN};
    if (!view->shows_required)
        return results_estimate(view->results, metric, point);
    struct required required = {.snr = {NAN, NAN, NAN}, .gain = {NAN, NAN, NAN}};
    view->arena->failed |= !required_find(view->results, metric, target,
                                          results_curve_of(view->results, point), &required);
    return view->kind == PLOT_GAIN ? required.gain : required.snr;
}

bool subject_is_logarithmic(const struct view *view, const struct metric *metric,
                            enum plot_scale chosen)
{
    /* A mean that stays near an offset, or falls from one, wants a linear scale. */
    bool is_linear = view->shows_required;
    for (size_t point = 0; point < view->results->point_count; point++)
        is_linear |= metric->offset[point] != 0;
    return chosen > SCALE_AUTO ? chosen == SCALE_LOG : !is_linear;
}

/* "Target 10^-3", or for several "Targets 10^-2, 10^-3". NULL without one. */
static const char *target_words(const struct metric *metric, struct arena *arena)
{
    struct text words = {0};
    for (size_t i = 0; i < metric->target_count; i++)
        text_printf(&words, "%s%s",
                    i                          ? ", "
                    : metric->target_count > 1 ? "Targets "
                                               : "Target ",
                    number_label(metric->targets[i], arena));
    return metric->target_count ? text_finish(&words, arena) : NULL;
}

/* The first probes of an automatic sweep can land far below anything that was asked for. */
static bool is_stray_probe(const struct results *results, size_t point)
{
    bool stray = false;
    for (size_t m = 0; results_are_searched(results) && m < results->metric_count; m++) {
        const struct metric *metric = &results->metrics[m];
        for (size_t i = 0; i < metric->target_count; i++) {
            if (!(results_estimate(results, metric, point).high < 1e-4 * metric->targets[i]))
                return false;
            stray = true;
        }
    }
    return stray;
}

struct line {
    const struct view *view;
    const struct metric *metric;
    double target;
    size_t index;
    struct pen pen;
    size_t optimum_count;
    const struct optimum *optima; /* of the whole study */
};

/* Everything fails, or a mean is at an end of its range. */
static bool is_saturated(const struct line *line, size_t point)
{
    const double rate = results_rate(line->view->results, line->metric, point).value;
    return rate > 0.98 || (line->metric->mean && rate < 0.002 && line->metric->offset[point] != 0);
}

static void sample_metric(const struct line *line, bool logarithmic, struct series *measured,
                          struct series *exact)
{
    const struct view *view = line->view;
    const struct results *results = view->results;
    const bool along_noise =
        results->noise_axis != NO_AXIS && view->x->axis == &results->axes[results->noise_axis];
    bool after_bound = false;
    bool was_saturated = false;
    for (size_t place = 0; place < view->x->count; place++) {
        const size_t point = view_point(view, line->index, place, 0);
        const double x = factor_position(view->x, place);
        const struct estimate rate = results_estimate(results, line->metric, point);
        if (results->stopped_by[point] == STOP_SKIPPED || is_stray_probe(results, point))
            continue;
        if (exact && line->metric->theory[point] > 1e-300)
            exact->samples[exact->count++] =
                (struct figure_sample){x, line->metric->theory[point], NAN, NAN};
        /* Along the SNR, a row of arrows says no more than its first. */
        const bool bound = !(rate.value > 0) && logarithmic && !line->metric->mean;
        if (bound && after_bound && along_noise)
            continue;
        /* Of a plateau, only the point where the curve leaves or reaches it has a marker. */
        const bool saturated = along_noise && is_saturated(line, point);
        struct figure_sample *sample = &measured->samples[measured->count++];
        *sample = (struct figure_sample){x, bound ? (double)NAN : rate.value, rate.low, rate.high,
                                         .is_unmarked =
                                             saturated && (was_saturated || measured->count == 1)};
        if (was_saturated &&
            (!saturated || fabs(sample->y - sample[-1].y) > 0.5 * fmax(sample->y, sample[-1].y)))
            sample[-1].is_unmarked = sample->is_unmarked = false;
        after_bound = bound;
        was_saturated = saturated;
    }
    if (measured->count > 0 && measured->samples[0].is_unmarked &&
        measured->samples[measured->count - 1].is_unmarked &&
        measured->samples[0].y == measured->samples[measured->count - 1].y)
        measured->samples[measured->count - 1].is_unmarked = false; /* it is all plateau */
}

static bool is_optimum(const struct line *line, size_t point)
{
    const struct view *view = line->view;
    for (const struct optimum *own = line->optima; own && own < line->optima + line->optimum_count;
         own++)
        if (own->metric == line->metric && own->target == line->target &&
            &view->factors[1 + own->axis] == view->x &&
            own->curve == results_curve_of(view->results, point))
            return true;
    return false;
}

static void sample_required(const struct line *line, struct series *measured, struct series *optima)
{
    const struct view *view = line->view;
    for (size_t place = 0; place < view->x->count; place++) {
        const size_t point = view_point(view, line->index, place, 0);
        const double x = factor_position(view->x, place);
        const struct estimate value = subject_at(view, line->metric, line->target, point);
        const bool is_known = !isnan(value.value);
        measured->samples[measured->count++] =
            (struct figure_sample){x, value.value, is_known ? value.low : (double)NAN,
                                   is_known ? value.high : (double)NAN};
        if (is_known && is_optimum(line, point))
            optima->samples[optima->count++] = (struct figure_sample){x, value.value, NAN, NAN};
    }
}

static struct series *add_with_pen(struct panel *panel, enum series_style style, struct pen pen,
                                   size_t capacity, struct arena *arena)
{
    struct series *series = panel_add_series(panel, NULL, style, 0, capacity, arena);
    if (series) {
        series->has_pen = true;
        series->pen = pen;
    }
    return series;
}

/* Beside its closed form, a line is drawn as markers alone. */
static enum series_style style_of(const struct line *line)
{
    const struct view *view = line->view;
    const bool has_theory = !view->shows_required && view->x->count > 1 &&
                            !isnan(line->metric->theory[view_point(view, line->index, 0, 0)]);
    return has_theory || !view->x->axis->numbers ? SERIES_MARKERS : SERIES_JOINED;
}

/* Whether it has a closed form. */
static bool add_line(struct panel *panel, const struct line *line, struct series *optima)
{
    const struct view *view = line->view;
    const bool has_theory = style_of(line) == SERIES_MARKERS && view->x->axis->numbers;
    struct series *exact =
        has_theory ? add_with_pen(panel, SERIES_THIN, line->pen, view->x->count, view->arena)
                   : NULL;
    struct series *measured =
        add_with_pen(panel, style_of(line), line->pen, view->x->count, view->arena);
    if (measured && view->shows_required)
        sample_required(line, measured, optima);
    else if (measured)
        sample_metric(line, panel->y.logarithmic, measured, exact);
    return has_theory;
}

/* The user's choice, or the factor with most values; of two alike, not the variants. NULL unless
 * another factor has several values too. */
static const struct factor *colour_factor(const struct view *view, size_t *varied)
{
    const struct factor *chosen = NULL;
    const struct factor *most = NULL;
    *varied = 0;
    for (const struct factor *factor = view->factors; factor < view->factors + view->factor_count;
         factor++) {
        if (!factor->splits_lines || factor->count == 1)
            continue;
        ++*varied;
        if (view->settings->colour_by && strcmp(view->settings->colour_by, factor->axis->name) == 0)
            chosen = factor;
        if (!most || factor->count > most->count ||
            (factor->count == most->count && most == view->factors))
            most = factor;
    }
    return chosen ? chosen : most;
}

static uint32_t colour_of(const struct page *page, const struct factor *factor, size_t place)
{
    /* The palette's last yellows are too faint for a line, and seven distinct colours may not be
     * enough. */
    const bool is_ordered = factor->axis->numbers ? factor->count > 2 : factor->count > 7;
    return is_ordered ? ordered_colour(0.85 * (double)place / (double)(factor->count - 1))
                      : distinct_colour(page, place);
}

/* The line's number among those of the same colour. */
static size_t place_beside(const struct view *view, size_t line, const struct factor *colour)
{
    size_t place = 0;
    for (const struct factor *factor = view->factors; factor < view->factors + view->factor_count;
         factor++)
        if (factor->splits_lines && factor != colour)
            place = place * factor->count + view_place(view, line, factor);
    return place;
}

/* One factor takes the colour, and the others the dashes and markers. The legend names each once.
 */
static void dress_by_factors(struct figure *figure, struct line *line, const struct factor *colour)
{
    const struct view *view = line->view;
    const uint32_t rest = (uint32_t)place_beside(view, line->index, colour);
    line->pen = (struct pen){
        colour_of(&figure->page, colour, view_place(view, line->index, colour)), rest, rest};
    for (size_t place = 0; line->index == 0 && place < colour->count; place++)
        figure_add_entry(
            figure,
            (struct legend_entry){view_step_words(view, colour, colour->steps[place]),
                                  SERIES_JOINED,
                                  {colour_of(&figure->page, colour, place), .is_unmarked = true}});
    if (figure->panel_count == 1 && view_place(view, line->index, colour) == 0)
        figure_add_entry(figure, (struct legend_entry){view_line_words(view, line->index, colour),
                                                       style_of(line),
                                                       {PEN_GREY, rest, rest},
                                                       rest == 0});
}

static void dress(struct figure *figure, struct line *line, const char *study, size_t number)
{
    const struct view *view = line->view;
    size_t varied = 0;
    const struct factor *colour = colour_factor(view, &varied);
    if (!study && varied > 1) {
        dress_by_factors(figure, line, colour);
        return;
    }
    line->pen = distinct_pen(&figure->page, number);
    if (!study && colour && colour->axis->numbers) {
        line->pen.rgb = colour_of(&figure->page, colour, line->index);
        line->pen.dashes = page_is_for_print(&figure->page) ? line->pen.dashes : 0;
    }
    const char *words = view_line_words(view, line->index, NULL);
    const struct factor *variants = view->factors;
    if (!*words && variants->splits_lines &&
        strcmp(variants->axis->labels[variants->steps[0]], "default") != 0)
        words = view_step_words(view, variants, variants->steps[0]);
    const char *label =
        study ? arena_printf(view->arena, "%s%s%s", study, *words ? ", " : "", words) : words;
    if (figure->panel_count == 1 || study)
        figure_add_entry(figure, (struct legend_entry){label && *label ? label : NULL,
                                                       style_of(line), line->pen});
}

static const char *baseline_words(const struct view *view)
{
    struct text words = {0};
    text_append(&words, "Baseline");
    for (size_t i = 0, named = 0; i < view->factor_count; i++) {
        const int32_t step = baseline_step(view->results, i);
        if (step >= 0 && view->factors[i].axis->count > 1)
            text_printf(&words, "%s %s", named++ ? "," : ":",
                        view_step_words(view, &view->factors[i], (size_t)step));
    }
    return text_finish(&words, view->arena);
}

static void add_guides(struct panel *panel, const struct view *view, const struct metric *metric)
{
    const struct results *results = view->results;
    if (view->kind == PLOT_GAIN)
        panel_add_guide(panel, (struct guide){0, false, baseline_words(view)});
    for (size_t i = 0; !view->shows_required && i < metric->target_count; i++)
        panel_add_guide(
            panel, (struct guide){metric->targets[i], false, target_words(metric, view->arena)});
    for (size_t i = 0; !view->shows_required && i < results->requirement_count; i++)
        if (&results->metrics[results->requirements[i].metric] == metric)
            panel_add_guide(panel, (struct guide){results->requirements[i].limit, false, "Limit"});
}

void add_lines(struct figure *figure, const struct view *views, size_t view_count,
               const char *const *names, struct subject subject)
{
    const struct plot_settings *settings = views->settings;
    struct panel *panel = &figure->panels[figure->panel_count++];
    struct figure_sample rings[FIGURE_MOST_CURVES];
    struct series optima = {.samples = rings};
    panel->x = view_scale(views, views->x, &settings->x_scale);
    size_t number = 0;
    bool has_theory = false;
    for (const struct view *view = views; view < views + view_count; view++) {
        struct line line = {view, results_metric(view->results, subject.metric), subject.target};
        if (view->shows_required)
            line.optima = optimum_list(view->results, view->arena, &line.optimum_count);
        if (line.metric) {
            panel->y = (struct scale){
                view->shows_required ? view_required_words(view, line.metric, subject.target)
                                     : view_metric_words(view, line.metric),
                .logarithmic = subject_is_logarithmic(view, line.metric, settings->y_scale.scale)};
            add_guides(panel, view, line.metric);
        }
        for (; line.index < view_line_count(view); line.index++, number++) {
            if (!line.metric)
                continue;
            dress(figure, &line, names ? names[view - views] : NULL, number);
            has_theory |= add_line(panel, &line, &optima);
        }
    }
    if (has_theory)
        figure_add_entry(figure,
                         (struct legend_entry){"Closed form", SERIES_THIN, {PEN_GREY}, true});
    struct series *marked =
        optima.count
            ? add_with_pen(panel, SERIES_RINGS, (struct pen){PEN_BLACK}, optima.count, views->arena)
            : NULL;
    if (marked) {
        marked->label = "Optimum";
        marked->count = optima.count;
        memcpy(marked->samples, rings, optima.count * sizeof *rings);
    }
}

/* Of its marker, which an upper bound has too. */
static double height_of(const struct panel *panel, const struct figure_sample *sample)
{
    return scale_share(&panel->y, isnan(sample->y) ? sample->high : sample->y);
}

/* Many of the marked points of one lie on the other's. */
static bool is_hidden_by(const struct panel *panel, const struct series *under,
                         const struct series *over)
{
    size_t marked = 0;
    size_t hidden = 0;
    const struct figure_sample *other = over->samples;
    for (const struct figure_sample *own = under->samples; own < under->samples + under->count;
         own++) {
        while (other < over->samples + over->count && other->x < own->x)
            other++;
        if (own->is_unmarked || isnan(height_of(panel, own)))
            continue;
        marked++;
        hidden += other < over->samples + over->count && other->x == own->x &&
                  fabs(height_of(panel, other) - height_of(panel, own)) < 0.006;
    }
    return 10 * hidden > 4 * marked;
}

void reveal_coincident(struct panel *panel)
{
    enum { MOST_ON_TOP = 3 };
    for (size_t s = panel->series_count; s-- > 0;) {
        struct series *under = &panel->series[s];
        for (size_t later = s + 1;
             under->has_pen && under->style <= SERIES_MARKERS && later < panel->series_count;
             later++) {
            const struct series *over = &panel->series[later];
            if (over->style <= SERIES_MARKERS && is_hidden_by(panel, under, over))
                under->pen.curves_on_top =
                    MAX(under->pen.curves_on_top, MIN(over->pen.curves_on_top + 1, MOST_ON_TOP));
        }
    }
}
