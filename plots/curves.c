#include "plots/curves.h"

#include <string.h>

#include "core/hints.h"
#include "core/units.h"
#include "plots/kinds.h"
#include "plots/overlay.h"
#include "results/axis.h"

struct drawing {
    const struct curve_request *request;
    struct plot_settings *settings;
    struct view *views; /* [study] */
    size_t line_count;  /* of all of them */
    size_t subject_count;
    struct subject subjects[FIGURE_MOST_PANELS];
    struct arena *arena;
    struct error *error;
};

static bool same_axis(const struct factor *a, const struct factor *b)
{
    if (strcmp(a->axis->name, b->axis->name) != 0 || !a->axis->numbers != !b->axis->numbers)
        return false;
    bool same = a->axis->numbers || a->count == b->count;
    for (size_t i = 0; same && !a->axis->numbers && i < a->count; i++)
        same = strcmp(a->axis->labels[a->steps[i]], b->axis->labels[b->steps[i]]) == 0;
    return same;
}

static const char *noise_name(const struct results *results)
{
    return results->noise_axis == NO_AXIS ? "" : results->axes[results->noise_axis].name;
}

/* Where each curve would be its own baseline, the first value along the figure takes its place. */
static bool ensure_baseline(struct view *view, struct error *error)
{
    for (size_t i = 0; i < view->factor_count; i++)
        if (baseline_step(view->results, i) >= 0 && view->factors[i].axis->count > 1)
            return true;
    struct results *copy = ARENA_NEW(view->arena, struct results, 1);
    struct value *first = value_new(view->arena, VALUE_MAP);
    if (!copy ||
        !value_add_text(first, view->x->axis->name, view->x->axis->labels[view->x->steps[0]]))
        return FAIL_MEMORY(error);
    *copy = *view->results;
    view->results = copy;
    return baseline_choose(copy, first, error);
}

static bool make_views(struct drawing *drawing)
{
    const struct curve_request *request = drawing->request;
    struct view *first = drawing->views =
        ARENA_NEW(drawing->arena, struct view, request->study_count);
    if (!first)
        return FAIL_MEMORY(drawing->error);
    for (size_t study = 0; study < request->study_count; study++) {
        struct view *own = &drawing->views[study];
        if (!view_init(own, &request->studies[study], drawing->settings, request->study_count == 1,
                       drawing->arena, drawing->error))
            return false;
        if (own->kind == PLOT_GAIN && !ensure_baseline(own, drawing->error))
            return false;
        struct error doubt;
        if (request->notes && request->study_count == 1 && !view_uses_labels(own, &doubt))
            text_printf(request->notes, "%s\n", doubt.message);
        if (!same_axis(first->x, own->x))
            return FAIL(drawing->error, ERROR_INPUT,
                        "%s runs along %s and %s along %s%s: they cannot share a figure",
                        request->study_names[0], first->x->axis->name, request->study_names[study],
                        strcmp(first->x->axis->name, own->x->axis->name) == 0 ? "other values of "
                                                                              : "",
                        own->x->axis->name);
        if (own->kind != first->kind ||
            (own->shows_required &&
             strcmp(noise_name(own->results), noise_name(first->results)) != 0))
            return FAIL(drawing->error, ERROR_INPUT,
                        "%s and %s show different quantities: they cannot share a figure",
                        request->study_names[0], request->study_names[study]);
        drawing->line_count += view_line_count(own);
    }
    if (first->kind == PLOT_HEATMAP && request->study_count > 1)
        return FAIL(drawing->error, ERROR_INPUT, "a heat map shows one study");
    return first->kind == PLOT_HEATMAP || drawing->line_count <= FIGURE_MOST_CURVES ||
           FAIL(drawing->error, ERROR_INPUT,
                "%zu curves are too many for one figure; the limit is %d, and plot.select chooses "
                "among them",
                drawing->line_count, FIGURE_MOST_CURVES);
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
        text_printf(&known, "%s%s", m ? ", " : "", names[m]);
    }
    const bool advised = names && hint(&advice, TERM_METRIC, word, names);
    error_record(error, ERROR_INPUT, "no metric '%s' in the results, which have %s%s%s", word,
                 text_string(&known), advised ? "; " : "", text_string(&advice));
    text_free(&known);
    text_free(&advice);
    return NULL;
}

/* Adds the metric's panel, or one for each of its targets, unless they are there or too many. Gives
 * whether it has any. */
static bool add_subjects(struct drawing *drawing, const struct metric *metric)
{
    const size_t count = drawing->views->shows_required ? metric->target_count : 1;
    for (size_t t = 0; t < count; t++) {
        const struct subject subject = {
            metric->name, drawing->views->shows_required ? metric->targets[t] : (double)NAN};
        bool is_new = drawing->subject_count < FIGURE_MOST_PANELS;
        for (size_t i = 0; is_new && i < drawing->subject_count; i++)
            is_new =
                strcmp(drawing->subjects[i].metric, subject.metric) != 0 ||
                (drawing->views->shows_required && drawing->subjects[i].target != subject.target);
        if (is_new)
            drawing->subjects[drawing->subject_count++] = subject;
    }
    return count > 0;
}

static bool add_named(struct drawing *drawing, const char *word)
{
    const struct curve_request *request = drawing->request;
    const char *name = find_metric(request, word, drawing->arena, drawing->error);
    bool added = false;
    for (size_t study = 0; name && study < request->study_count; study++)
        if (results_metric(&request->studies[study], name))
            added |= add_subjects(drawing, results_metric(&request->studies[study], name));
    return added || (name && FAIL(drawing->error, ERROR_INPUT,
                                  "%s has no target, so it has no required SNR to draw", name));
}

/* Those that were asked for, or else those that the scenarios chose. A required SNR needs a target.
 */
static bool choose_subjects(struct drawing *drawing)
{
    const struct curve_request *request = drawing->request;
    if (request->metric_count > FIGURE_MOST_PANELS)
        return FAIL(drawing->error, ERROR_INPUT, "a figure holds at most %d metrics",
                    FIGURE_MOST_PANELS);
    for (size_t m = 0; m < request->metric_count; m++)
        if (!add_named(drawing, request->metrics[m]))
            return false;
    const bool may_choose = drawing->views->shows_required && !drawing->settings->chose_metrics &&
                            drawing->settings->metrics.count == 0;
    for (int round = 0; round < 1 + may_choose && drawing->subject_count == 0; round++)
        for (const struct results *results = request->studies;
             results < request->studies + request->study_count; results++)
            for (size_t m = 0; m < results->metric_count; m++)
                if (results->metrics[m].plotted || round > 0)
                    add_subjects(drawing, &results->metrics[m]);
    if (drawing->views->shows_required && drawing->subject_count == 0)
        return FAIL(drawing->error, ERROR_INPUT,
                    "none of plot.metrics has a target, so there is no required SNR to draw");
    const size_t panels = drawing->subject_count * drawing->line_count;
    return drawing->views->kind != PLOT_HEATMAP || panels <= FIGURE_MOST_PANELS ||
           FAIL(drawing->error, ERROR_INPUT,
                "this heat map would need %zu panels; the limit is %d, and plot.select chooses "
                "among them",
                panels, FIGURE_MOST_PANELS);
}

static bool refuse_start(const struct drawing *drawing, const char *scale, double start)
{
    return FAIL(drawing->error, ERROR_INPUT,
                "a logarithmic scale cannot start at %g; change plot.%s_range or plot.%s_scale",
                start, scale, scale);
}

/* What is known of the scales before there are results. */
static bool check_starts(const struct drawing *drawing)
{
    const struct view *view = drawing->views;
    const struct plot_settings *settings = drawing->settings;
    if (settings->x_scale.scale == SCALE_LOG && !settings->x_scale.range.count &&
        !(factor_position(view->x, 0) > 0))
        return refuse_start(drawing, "x", factor_position(view->x, 0));
    const struct number_list *range = &settings->y_scale.range;
    for (size_t i = 0; view->kind == PLOT_CURVES && range->count && i < drawing->subject_count;
         i++) {
        const struct metric *metric = results_metric(view->results, drawing->subjects[i].metric);
        if (metric && !(range->numbers[0] > 0) &&
            subject_is_logarithmic(view, metric, settings->y_scale.scale))
            return refuse_start(drawing, "y", range->numbers[0]);
    }
    return true;
}

static bool plan_kind(struct drawing *drawing, enum plot_kind kind)
{
    drawing->settings->kind = kind;
    drawing->line_count = drawing->subject_count = 0;
    return make_views(drawing) && choose_subjects(drawing) && check_starts(drawing);
}

/* A kind that nobody asked for gives way to curves if the request does not fit it. */
static bool plan(struct drawing *drawing)
{
    const struct curve_request *request = drawing->request;
    drawing->settings = ARENA_NEW(drawing->arena, struct plot_settings, 1);
    if (!drawing->settings)
        return FAIL_MEMORY(drawing->error);
    if (request->settings)
        *drawing->settings = *request->settings;
    if (drawing->settings->kind > PLOT_AUTO)
        return plan_kind(drawing, drawing->settings->kind);
    return (request->table_count == 0 && plan_kind(drawing, PLOT_AUTO)) ||
           plan_kind(drawing, PLOT_CURVES);
}

bool curves_check(const struct curve_request *request, struct error *error)
{
    struct arena arena = {0};
    const bool fits = plan(&(struct drawing){request, .arena = &arena, .error = error});
    arena_free(&arena);
    return fits;
}

/* Says what the marks mean, and the value of each axis that has only one. */
static const char *note_for(const struct figure *figure, const struct drawing *drawing)
{
    bool bounds = false;
    for (const struct panel *panel = figure->panels; panel < figure->panels + figure->panel_count;
         panel++)
        for (const struct series *series = panel->series;
             series < panel->series + panel->series_count; series++)
            for (size_t i = 0; i < series->count; i++)
                bounds |= isnan(series->samples[i].y) && !isnan(series->samples[i].high);
    const struct view *view = drawing->views;
    struct text note = {0};
    for (size_t i = 1; drawing->request->study_count == 1 && i < view->factor_count; i++)
        if (view->factors[i].splits_lines && view->factors[i].count == 1)
            text_printf(&note, "%s. ",
                        view_step_words(view, &view->factors[i], view->factors[i].steps[0]));
    if (view->results->noise_axis != NO_AXIS)
        text_append(&note, strcmp(noise_name(view->results), "snr_db") == 0
                               ? "SNR per resource element and antenna. "
                               : "Energy per antenna. ");
    text_printf(&note, "%s%s", view->kind == PLOT_HEATMAP ? "" : "Bars: 95% intervals.",
                bounds ? " Arrows: upper bounds." : "");
    return text_finish(&note, drawing->arena);
}

static bool add_tables(struct figure *figure, const struct drawing *drawing)
{
    const struct curve_request *request = drawing->request;
    const struct axis *axis = drawing->views->x->axis;
    const char *metrics[FIGURE_MOST_PANELS] = {0};
    struct overlay_target target = {figure,
                                    {axis->name, metrics, request->study_count, request->studies},
                                    (uint32_t)drawing->line_count,
                                    .choice_count = request->choice_count,
                                    .choices = request->choices,
                                    .notes = request->notes};
    if (request->table_count > 0 && drawing->views->kind != PLOT_CURVES)
        return FAIL(drawing->error, ERROR_INPUT,
                    "%s: points are laid over error rates; add --set plot.kind=curves",
                    request->tables[0].name);
    if (request->table_count > 0 && (!axis->numbers || figure->panel_count == 0))
        return FAIL(drawing->error, ERROR_INPUT,
                    "%s: points need a figure that runs along numbers, not along %s",
                    request->tables[0].name, axis->name);
    for (size_t panel = 0; panel < drawing->subject_count; panel++) {
        metrics[panel] = drawing->subjects[panel].metric;
        for (size_t study = 0; study < request->study_count; study++) {
            const struct metric *metric = results_metric(&request->studies[study], metrics[panel]);
            target.is_rate[panel] |= metric && !metric->mean;
        }
    }
    return overlay_tables(&target, request->table_count, request->tables, request->table_names,
                          drawing->arena, drawing->error);
}

static struct scale *scale_of(struct panel *panel, size_t which)
{
    return which == 0 ? &panel->x : which == 1 ? &panel->y : &panel->colour;
}

/* All rates are one quantity, and so are all required SNRs, and two means of one name. */
static bool is_same_quantity(const struct drawing *drawing, const struct scale *a,
                             const struct scale *b)
{
    return a->logarithmic == b->logarithmic &&
           (a->logarithmic || drawing->views->shows_required || strcmp(a->label, b->label) == 0);
}

static bool set_scale(struct figure *figure, const struct drawing *drawing, size_t which,
                      const struct scale_settings *settings)
{
    static const char *const names[] = {"x", "y", "colour"};
    for (size_t p = 0; p < figure->panel_count; p++) {
        struct scale *own = scale_of(&figure->panels[p], which);
        for (size_t other = 0; other < figure->panel_count; other++) {
            const struct scale *theirs = scale_of(&figure->panels[other], which);
            if (is_same_quantity(drawing, own, theirs)) {
                own->from = fmin(own->from, theirs->from);
                own->to = fmax(own->to, theirs->to);
            }
        }
    }
    for (size_t p = 0; p < figure->panel_count; p++) {
        struct scale *own = scale_of(&figure->panels[p], which);
        own->label = settings->label ? settings->label : own->label;
        own->from = settings->range.count ? settings->range.numbers[0] : own->from;
        own->to = settings->range.count ? settings->range.numbers[1] : own->to;
        if (own->logarithmic && !(own->from > 0))
            return refuse_start(drawing, names[which], own->from);
    }
    return true;
}

/* The lines of all targets look alike, so they share one entry of the legend. */
static void name_targets_once(struct figure *figure)
{
    const char *name = NULL;
    for (int round = 0; round < 2; round++) {
        for (struct panel *panel = figure->panels; panel < figure->panels + figure->panel_count;
             panel++) {
            for (struct guide *guide = panel->guides; guide < panel->guides + panel->guide_count;
                 guide++) {
                if (!guide->label || strncmp(guide->label, "Target", strlen("Target")) != 0)
                    continue;
                name = !name || strcmp(name, guide->label) == 0 ? guide->label : "Targets";
                guide->label = name;
            }
        }
    }
}

/* Says so where a required SNR or a gain is missing. In a title, because print has no footnote. */
static void own_up_to_gaps(struct panel *panel, const struct drawing *drawing)
{
    size_t all = 0;
    size_t missing = 0;
    for (const struct series *series = panel->series; series < panel->series + panel->series_count;
         series++) {
        for (size_t i = 0; series->style <= SERIES_MARKERS && i < series->count; i++, all++)
            missing += isnan(series->samples[i].y) != 0;
    }
    if (missing > 0)
        panel->title = arena_printf(
            drawing->arena, "%zu of %zu points lack a crossing within the sweep", missing, all);
}

static bool draw(struct figure *figure, const struct drawing *drawing)
{
    const struct curve_request *request = drawing->request;
    const struct plot_settings *settings = drawing->settings;
    const bool is_heatmap = drawing->views->kind == PLOT_HEATMAP;
    const bool names_studies =
        request->study_count > 1 || (request->table_count > 0 && drawing->line_count == 1);
    figure->page = settings->page;
    for (size_t line = 0; is_heatmap && line < drawing->line_count; line++)
        for (size_t i = 0; i < drawing->subject_count; i++)
            add_heatmap(figure, drawing->views, line, drawing->subjects[i]);
    for (size_t i = 0; !is_heatmap && i < drawing->subject_count; i++)
        add_lines(figure, drawing->views, request->study_count,
                  names_studies ? request->study_names : NULL, drawing->subjects[i]);
    if (drawing->arena->failed)
        return FAIL_MEMORY(drawing->error);
    if (!add_tables(figure, drawing))
        return false;
    for (size_t p = 0; !is_heatmap && p < figure->panel_count; p++)
        panel_fit(&figure->panels[p]);
    if (!set_scale(figure, drawing, 0, &settings->x_scale) ||
        !set_scale(figure, drawing, 1, &settings->y_scale) ||
        (is_heatmap && !set_scale(figure, drawing, 2, &settings->colour_scale)))
        return false;
    for (size_t p = 0; p < figure->panel_count; p++)
        reveal_coincident(&figure->panels[p]);
    for (size_t p = 0; drawing->views->shows_required && p < figure->panel_count; p++)
        own_up_to_gaps(&figure->panels[p], drawing);
    name_targets_once(figure);

    /* In the legend, because a figure for print has no footnote. */
    for (size_t study = 0; study < request->study_count; study++)
        if (!results_complete(&request->studies[study]))
            figure_add_entry(
                figure, (struct legend_entry){"INCOMPLETE RUN", SERIES_TILES, {0xC00000}, true});
    figure->title = request->studies[0].title;
    for (size_t study = 1; figure->title && study < request->study_count; study++)
        figure->title =
            strcmp(figure->title, request->studies[study].title) == 0 ? figure->title : NULL;
    figure->note = note_for(figure, drawing);
    return !drawing->arena->failed || FAIL_MEMORY(drawing->error);
}

struct figure *curves_figure(const struct curve_request *request, struct arena *arena,
                             struct error *error)
{
    struct drawing drawing = {request, .arena = arena, .error = error};
    struct figure *figure = ARENA_NEW(arena, struct figure, 1);
    return (figure || FAIL_MEMORY(error)) && plan(&drawing) && draw(figure, &drawing) ? figure
                                                                                      : NULL;
}
