#include "plots/curves.h"

#include <string.h>

#include "plots/drawing.h"
#include "plots/overlay.h"

bool curves_check(const struct curve_request *request, struct error *error)
{
    struct arena arena = {0};
    const bool fits = drawing_plan(&(struct drawing){request, .arena = &arena, .error = error});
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
            return drawing_refuse_start(drawing, names[which], own->from);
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
    return (figure || FAIL_MEMORY(error)) && drawing_plan(&drawing) && draw(figure, &drawing)
               ? figure
               : NULL;
}
