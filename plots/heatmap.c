/* A heat map: a metric or a required SNR over two axes, with the contours of the targets. */
#include "core/units.h"
#include "plots/kinds.h"
#include "plots/pens.h"
#include "plots/ticks.h"

/* On the scale's own terms, so that the middle of two decades is a decade. */
static double between(const struct scale *scale, double a, double b, double share)
{
    return scale->logarithmic ? a * pow(b / a, share) : a + (b - a) * share;
}

/* The lower edge of the cells at a place, up to factor->count. */
static double edge_of(const struct scale *scale, const struct factor *factor, size_t place)
{
    if (factor->count == 1)
        return factor_position(factor, 0) * (scale->logarithmic ? 0.5 + 1.5 * (double)place : 1) +
               (scale->logarithmic ? 0 : (double)place - 0.5);
    const size_t first = MIN(MAX(place, 1), factor->count - 1) - 1;
    return between(scale, factor_position(factor, first), factor_position(factor, first + 1),
                   (double)(place - first) - 0.5);
}

struct corner {
    double x, y;
    double excess; /* over the target, for a rate as a logarithm; NaN if unknown */
};

/* Marching squares: the contour crosses a side where its ends lie on both sides of the target. */
static void trace_square(const struct panel *panel, const struct corner corners[4],
                         struct series *contour)
{
    if (isnan(corners[0].excess + corners[1].excess + corners[2].excess + corners[3].excess))
        return;
    for (size_t side = 0; side < 4; side++) {
        const struct corner *a = &corners[side];
        const struct corner *b = &corners[(side + 1) % 4];
        if ((a->excess > 0) == (b->excess > 0))
            continue;
        const double share = a->excess / (a->excess - b->excess);
        contour->samples[contour->count++] = (struct figure_sample){
            between(&panel->x, a->x, b->x, share), between(&panel->y, a->y, b->y, share), NAN, NAN};
    }
}

/* A point without events counts by its upper bound, if that lies under the target. */
static double excess_of(bool is_rate, struct estimate estimate, double target)
{
    if (!is_rate)
        return estimate.value - target;
    if (estimate.value == 0)
        return estimate.high < target ? log(estimate.high / target) : (double)NAN;
    return log(estimate.value / target);
}

static void add_contour(struct panel *panel, const struct view *view, const struct metric *metric,
                        size_t target, const struct estimate *values)
{
    static const size_t around[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const bool is_rate = subject_is_logarithmic(view, metric, SCALE_AUTO);
    struct series *contour =
        panel_add_series(panel, NULL, SERIES_CONTOUR, 0, 4 * panel->cell_count, view->arena);
    if (!contour)
        return;
    contour->has_pen = true;
    contour->pen =
        (struct pen){target ? distinct_colour(&(struct page){STYLE_IEEE}, target) : PEN_BLACK};
    for (size_t i = 0; i < panel->cell_count; i++) {
        const size_t x = i % view->x->count;
        const size_t y = i / view->x->count;
        if (x + 1 == view->x->count || y + 1 == view->y->count)
            continue;
        struct corner corners[4];
        for (size_t c = 0; c < 4; c++)
            corners[c] = (struct corner){
                factor_position(view->x, x + around[c][0]),
                factor_position(view->y, y + around[c][1]),
                excess_of(is_rate, values[(y + around[c][1]) * view->x->count + x + around[c][0]],
                          metric->targets[target])};
        trace_square(panel, corners, contour);
    }
    if (contour->count > 0)
        contour->label = arena_printf(view->arena, "Target %s",
                                      number_label(metric->targets[target], view->arena));
}

static void fit_colours(struct scale *colour)
{
    if (colour->from > colour->to) {
        colour->from = colour->logarithmic ? 0.01 : 0;
        colour->to = 1;
    } else if (colour->logarithmic) {
        colour->to = pow(10, ceil(log10(colour->to) - 1e-9));
        colour->from = fmin(pow(10, floor(log10(colour->from) + 1e-9)), colour->to / 10);
    } else if (colour->from == colour->to) {
        colour->to += 1;
    }
}

void add_heatmap(struct figure *figure, const struct view *view, size_t line,
                 struct subject subject)
{
    const struct plot_settings *settings = view->settings;
    const struct metric *metric = results_metric(view->results, subject.metric);
    const size_t count = view->x->count * view->y->count;
    struct panel *panel = &figure->panels[figure->panel_count++];
    struct estimate *values = ARENA_NEW(view->arena, struct estimate, count);
    panel->cells = ARENA_NEW(view->arena, struct cell, count);
    if (!values || !panel->cells)
        return;
    panel->title = view_line_words(view, line, NULL);
    panel->x = view_scale(view, view->x, &settings->x_scale);
    panel->y = view_scale(view, view->y, &settings->y_scale);
    panel->colour = (struct scale){
        view->shows_required ? view_required_words(view, metric, subject.target)
                             : view_metric_words(view, metric),
        INFINITY, -INFINITY, subject_is_logarithmic(view, metric, settings->colour_scale.scale)};
    for (; panel->cell_count < count; panel->cell_count++) {
        const size_t x = panel->cell_count % view->x->count;
        const size_t y = panel->cell_count / view->x->count;
        values[panel->cell_count] =
            subject_at(view, metric, subject.target, view_point(view, line, x, y));
        double value = values[panel->cell_count].value;
        if (panel->colour.logarithmic ? !(value > 0) : isnan(value)) {
            const char *meaning = view->shows_required ? "No crossing within the sweep"
                                  : value == 0         ? "No error seen"
                                                       : "Not simulated";
            figure_add_entry(figure, (struct legend_entry){meaning, SERIES_TILES, {PEN_WHITE}});
            value = NAN;
        }
        panel->cells[panel->cell_count] = (struct cell){
            edge_of(&panel->x, view->x, x), edge_of(&panel->x, view->x, x + 1),
            edge_of(&panel->y, view->y, y), edge_of(&panel->y, view->y, y + 1), value};
        panel->colour.from = fmin(panel->colour.from, value);
        panel->colour.to = fmax(panel->colour.to, value);
    }
    panel->x.from = panel->cells[0].left;
    panel->x.to = panel->cells[count - 1].right;
    panel->y.from = panel->cells[0].bottom;
    panel->y.to = panel->cells[count - 1].top;
    fit_colours(&panel->colour);
    const bool has_contours =
        !view->shows_required && view->x->axis->numbers && view->y->axis->numbers;
    for (size_t target = 0; has_contours && target < metric->target_count; target++)
        add_contour(panel, view, metric, target, values);
}
