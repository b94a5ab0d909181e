#include "plots/drawing.h"

#include <string.h>

#include "core/hints.h"
#include "results/axis.h"

static bool same_axis(const struct factor *a, const struct factor *b)
{
    if (strcmp(a->axis->name, b->axis->name) != 0 || !a->axis->numbers != !b->axis->numbers)
        return false;
    bool same = a->axis->numbers || a->count == b->count;
    for (size_t i = 0; same && !a->axis->numbers && i < a->count; i++)
        same = strcmp(a->axis->labels[a->steps[i]], b->axis->labels[b->steps[i]]) == 0;
    return same;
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

bool drawing_refuse_start(const struct drawing *drawing, const char *scale, double start)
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
        return drawing_refuse_start(drawing, "x", factor_position(view->x, 0));
    const struct number_list *range = &settings->y_scale.range;
    for (size_t i = 0; view->kind == PLOT_CURVES && range->count && i < drawing->subject_count;
         i++) {
        const struct metric *metric = results_metric(view->results, drawing->subjects[i].metric);
        if (metric && !(range->numbers[0] > 0) &&
            subject_is_logarithmic(view, metric, settings->y_scale.scale))
            return drawing_refuse_start(drawing, "y", range->numbers[0]);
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
bool drawing_plan(struct drawing *drawing)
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
