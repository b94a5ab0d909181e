#include "plots/layout.h"

#include "core/units.h"
#include "plots/legend.h"

enum { POINTS_PER_INCH = 72 };

static const struct style styles[] = {
    [STYLE_SCREEN] = {0, 9, 8.5, 11, 6.5, 1.0, 4.4, 200},
    [STYLE_IEEE] = {3.5, 9, 8, 9, 8, 0.9, 4.0, 600},
    [STYLE_IEEE_WIDE] = {7.16, 9, 8, 9, 8, 0.9, 4.0, 600},
    [STYLE_SLIDES] = {10, 17, 15, 21, 12, 2.0, 8.5, 192},
};

double place_lines(struct layout *layout, struct placed_text model, const char *string,
                   double width, struct arena *arena)
{
    double height = 0;
    while (string && *string) {
        struct placed_text *line = ARENA_NEW(arena, struct placed_text, 1);
        if (!line)
            break;
        *line = model;
        line->phrase = next_line(&string, width / model.size);
        line->x += model.rotated ? height : 0;
        line->y -= model.rotated ? 0 : height;
        line->next = layout->texts;
        layout->texts = line;
        height += model.size * line_spacing;
    }
    return height;
}

/* The room around a plot, which all panels share so that they line up. */
struct margins {
    double left, right, below, above;
};

struct planner {
    const struct figure *figure;
    struct layout *layout;
    double text; /* the font's size, and the unit of all gaps */
    size_t columns, rows;
    double panel_width, plot_width, plot_height;
    struct margins margins;
    struct arena *arena;
};

/* In units of the font's size. */
static const double edge = 0.3, side_gap = 0.45, under_gap = 0.65, label_gap = 0.3, bar_width = 1;

static double width_of(const struct planner *planner, const struct panel *panel)
{
    return panel->square ? fmin(planner->plot_width, planner->plot_height) : planner->plot_width;
}

static double height_of(const struct planner *planner, const struct panel *panel)
{
    return panel->square ? width_of(planner, panel) : planner->plot_height;
}

/* From a vertical scale to the near side of its label, and from a horizontal one. */
static double beside_ticks(const struct planner *planner, const struct ticks *ticks)
{
    return (side_gap + ticks->widest + label_gap) * planner->text;
}

static double under_ticks(const struct planner *planner, const struct ticks *ticks)
{
    return (under_gap + (ticks->rotated ? ticks->widest : 1) + label_gap) * planner->text;
}

/* Chooses the ticks for the plots' size, and widens the margins to hold them. */
static void widen_margins(struct planner *planner)
{
    const double text = planner->text;
    struct margins *margins = &planner->margins;
    for (size_t p = 0; p < planner->figure->panel_count; p++) {
        const struct panel *panel = &planner->figure->panels[p];
        struct placed_panel *own = &planner->layout->panels[p];
        const double width = fmax(width_of(planner, panel), text);
        const double height = fmax(height_of(planner, panel), text);
        ticks_choose(&panel->x, width / text, true, planner->arena, &own->x);
        ticks_choose(&panel->y, height / text, false, planner->arena, &own->y);
        double right = panel->x.tick_count ? 0.4 * text : own->x.widest * text / 2;
        if (panel->cell_count) {
            ticks_choose(&panel->colour, height / text, false, planner->arena, &own->colour);
            right =
                fmax(right, (side_gap + bar_width) * text + beside_ticks(planner, &own->colour) +
                                height_of_lines(panel->colour.label, height, text));
        }
        *margins = (struct margins){
            fmax(margins->left, edge * text + height_of_lines(panel->y.label, height, text) +
                                    beside_ticks(planner, &own->y)),
            fmax(margins->right, right + edge * text),
            fmax(margins->below, under_ticks(planner, &own->x) +
                                     height_of_lines(panel->x.label, width, text) + edge * text),
            fmax(margins->above, text + height_of_lines(panel->title, width, text))};
    }
}

/* Margins and ticks depend on each other; margins only grow, so they settle. `room` is the height
 * of a row of panels, or NaN if that is free. */
static void size_plots(struct planner *planner, double room)
{
    const struct figure *figure = planner->figure;
    const double aspect = figure->stacked ? 0.42
                          : figure->page.style == STYLE_SLIDES
                              ? 0.26 + 0.2 * (double)MIN(planner->columns, 3)
                          : planner->panel_width > 400                 ? 0.5
                          : planner->panel_width > 300                 ? 0.68
                          : planner->rows > 1 && planner->columns == 1 ? 0.62
                                                                       : 0.8;
    planner->margins = (struct margins){3 * planner->text, 0, 3 * planner->text, planner->text};
    for (int round = 0; round < 20; round++) {
        const struct margins before = planner->margins;
        planner->plot_width = planner->panel_width - before.left - before.right;
        planner->plot_height = isnan(room) ? aspect * (planner->panel_width - 5 * planner->text)
                                           : room - before.below - before.above;
        widen_margins(planner);
        const struct margins *now = &planner->margins;
        if (now->left + now->right + now->below + now->above ==
            before.left + before.right + before.below + before.above)
            return;
    }
}

static void place_tick_labels(const struct planner *planner, const struct scale *scale,
                              const struct ticks *ticks, struct box along, struct placed_text model)
{
    for (const struct tick *tick = ticks->of; tick < ticks->of + ticks->count; tick++) {
        struct placed_text own = model;
        own.x += along.width * scale_share(scale, tick->at);
        own.y += along.height * scale_share(scale, tick->at);
        place_lines(planner->layout, own, tick->label, INFINITY, planner->arena);
    }
}

static void place_colour_bar(const struct planner *planner, const struct panel *panel,
                             struct placed_panel *own)
{
    const double text = planner->text;
    const struct box plot = own->plot;
    own->colour_bar = (struct box){plot.left + plot.width + side_gap * text, plot.bottom,
                                   bar_width * text, plot.height};
    const double side = own->colour_bar.left + own->colour_bar.width;
    place_tick_labels(planner, &panel->colour, &own->colour, (struct box){.height = plot.height},
                      (struct placed_text){.x = side + side_gap * text, plot.bottom, text});
    place_lines(planner->layout,
                (struct placed_text){.x = side + beside_ticks(planner, &own->colour) +
                                          line_spacing * text / 2,
                                     plot.bottom + plot.height / 2,
                                     text,
                                     ALIGN_CENTRE,
                                     true},
                panel->colour.label, plot.height, planner->arena);
}

static void place_sample_labels(const struct planner *planner, const struct panel *panel,
                                struct box plot)
{
    const struct style *style = planner->layout->style;
    for (const struct series *series = panel->series; series < panel->series + panel->series_count;
         series++) {
        const bool is_inside = series->style == SERIES_TILES;
        const double room = is_inside
                                ? plot.width * series->tile_width / (panel->x.to - panel->x.from)
                                : (double)INFINITY;
        for (const struct figure_sample *sample = series->samples;
             sample < series->samples + series->count; sample++)
            if (sample->label && phrase_width(phrase_of(sample->label)) * style->least_text <= room)
                place_lines(planner->layout,
                            (struct placed_text){
                                .x = plot.left + plot.width * scale_share(&panel->x, sample->x),
                                plot.bottom + plot.height * scale_share(&panel->y, sample->y) +
                                    (is_inside ? 0 : style->text),
                                is_inside ? style->least_text : style->small_text,
                                ALIGN_CENTRE},
                            sample->label, INFINITY, planner->arena);
    }
}

static void place_panel(const struct planner *planner, size_t p, double top)
{
    const struct panel *panel = &planner->figure->panels[p];
    struct placed_panel *own = &planner->layout->panels[p];
    const struct margins *margins = &planner->margins;
    const double text = planner->text;
    const double half_line = line_spacing * text / 2;
    const size_t row = p / planner->columns;
    const double width = width_of(planner, panel);
    const double height = height_of(planner, panel);
    const double pitch = margins->above + planner->plot_height + margins->below;
    const struct box plot = own->plot =
        (struct box){planner->panel_width * (double)(p % planner->columns) + margins->left +
                         (planner->plot_width - width) / 2,
                     top - pitch * (double)row - margins->above - height, width, height};
    const double middle = plot.left + width / 2;
    const double title_top =
        plot.bottom + height + 0.7 * text + height_of_lines(panel->title, width, text);
    place_lines(planner->layout,
                (struct placed_text){.x = middle, title_top - half_line, text, ALIGN_CENTRE},
                panel->title, width, planner->arena);
    const double under = plot.bottom - (under_gap + (own->x.rotated ? 0 : 0.5)) * text;
    place_tick_labels(planner, &panel->x, &own->x, (struct box){.width = width},
                      (struct placed_text){.x = plot.left,
                                           under,
                                           text,
                                           own->x.rotated ? ALIGN_RIGHT : ALIGN_CENTRE,
                                           own->x.rotated});
    place_lines(planner->layout,
                (struct placed_text){.x = middle,
                                     plot.bottom - under_ticks(planner, &own->x) - half_line,
                                     text,
                                     ALIGN_CENTRE},
                panel->x.label, width, planner->arena);
    place_tick_labels(
        planner, &panel->y, &own->y, (struct box){.height = height},
        (struct placed_text){.x = plot.left - side_gap * text, plot.bottom, text, ALIGN_RIGHT});
    const double outer =
        plot.left - beside_ticks(planner, &own->y) - height_of_lines(panel->y.label, height, text);
    place_lines(planner->layout,
                (struct placed_text){
                    .x = outer + half_line, plot.bottom + height / 2, text, ALIGN_CENTRE, true},
                panel->y.label, height, planner->arena);
    place_sample_labels(planner, panel, plot);
    if (panel->cell_count)
        place_colour_bar(planner, panel, own);
}

static void choose_grid(struct planner *planner)
{
    const struct figure *figure = planner->figure;
    const struct page *page = &figure->page;
    const size_t panels = MAX(figure->panel_count, 1);
    const double given_in = page->width_in > 0 ? page->width_in : planner->layout->style->width_in;
    /* A panel needs about 18 times the font's size. */
    const size_t most =
        given_in > 0 ? (size_t)fmax(given_in * POINTS_PER_INCH / (18 * planner->text), 1) : 3;
    planner->columns = page->columns > 0 ? MIN((size_t)page->columns, panels)
                       : figure->stacked ? 1
                                         : MIN(panels == 4 ? 2 : MIN(panels, 3), most);
    planner->rows = (panels + planner->columns - 1) / planner->columns;
    const double usual_in = figure->stacked ? 7.2
                            : panels == 1   ? 5.2
                                            : 3.6 * (double)planner->columns;
    const bool has_side = page->legend == LEGEND_RIGHT;
    planner->layout->width =
        POINTS_PER_INCH * (given_in > 0 ? given_in : usual_in + 1.6 * has_side);
}

static bool place_inside(const struct planner *planner, struct error *error)
{
    const struct box plot = planner->layout->panels[0].plot;
    const enum legend_place place = planner->figure->page.legend;
    const double gap = 0.7 * planner->text;
    const double padding = 0.3 * planner->text;
    const double inset = 2 * (gap + padding);
    struct legend legend;
    if (!legend_plan(&legend, planner->figure, planner->layout->style, plot.width - inset, true,
                     planner->arena) ||
        (legend.height > plot.height - inset &&
         !legend_plan(&legend, planner->figure, planner->layout->style, plot.width - inset, false,
                      planner->arena)))
        return FAIL_MEMORY(error);
    if (legend.height > plot.height - inset)
        return FAIL(
            error, ERROR_INPUT,
            "the legend's %zu entries do not fit inside the panel; choose plot.legend: below",
            legend.count);
    struct box frame = {plot.left + gap, plot.bottom + gap, legend.width + 2 * padding,
                        legend.height + 2 * padding};
    if (place == LEGEND_TOP_RIGHT || place == LEGEND_BOTTOM_RIGHT)
        frame.left = plot.left + plot.width - gap - frame.width;
    if (place == LEGEND_TOP_LEFT || place == LEGEND_TOP_RIGHT)
        frame.bottom = plot.bottom + plot.height - gap - frame.height;
    planner->layout->legend_frame = legend.count ? frame : (struct box){0};
    legend_place(&legend, frame.left + padding, frame.bottom + frame.height - padding,
                 planner->layout, planner->arena);
    return true;
}

static bool arrange(struct planner *planner, struct error *error)
{
    const struct figure *figure = planner->figure;
    struct layout *layout = planner->layout;
    const struct style *style = layout->style;
    const enum legend_place place = figure->page.legend;
    const double border = edge * planner->text;
    const double inner = layout->width - 2 * border;
    struct legend legend = {0};
    if (place <= LEGEND_RIGHT &&
        !legend_plan(&legend, figure, style, place == LEGEND_RIGHT ? 0.36 * inner : inner,
                     place == LEGEND_RIGHT, planner->arena))
        return FAIL_MEMORY(error);
    const bool is_bare = page_is_for_print(&figure->page);
    const char *title = is_bare ? NULL : figure->title;
    const char *note = is_bare ? NULL : figure->note;
    const double note_text = fmax(style->least_text, 0.8 * style->text);
    const double title_height =
        height_of_lines(title, inner, style->title_text) + (title && *title ? 2 * border : 0);
    const double note_height = height_of_lines(note, inner, note_text) + (note ? 2 * border : 0);
    const double side = place == LEGEND_RIGHT && legend.count ? legend.width + 3 * border : 0;
    const double band = side > 0 || legend.count == 0 ? 0 : legend.height + 2 * border;
    const double around = title_height + band + note_height;
    const double rows = (double)planner->rows;
    const double given =
        figure->page.height_in > 0 ? figure->page.height_in * POINTS_PER_INCH : (double)NAN;
    planner->panel_width = (layout->width - side) / (double)planner->columns;
    size_plots(planner, (given - around) / rows);

    const double least = 5 * planner->text;
    const double frames = rows * (planner->margins.above + planner->margins.below);
    const double beside = side > 0 ? legend.height + 2 * planner->margins.above : 0;
    if (planner->plot_width < least)
        return FAIL(
            error, ERROR_INPUT,
            "a width of %.2f in leaves no room for %zu column%s of panels beside their labels; "
            "raise plot.width_in, or lower plot.columns",
            layout->width / POINTS_PER_INCH, planner->columns, planner->columns == 1 ? "" : "s");
    if (planner->plot_height < least - 1e-6 && !isnan(given))
        return FAIL(error, ERROR_INPUT,
                    "the panels and the legend do not fit plot.height_in: %g; leave it out, or "
                    "draw fewer curves",
                    figure->page.height_in);
    layout->height = around + fmax(frames + rows * planner->plot_height, beside);
    if (layout->height > given + 1e-6)
        return FAIL(error, ERROR_INPUT,
                    "the legend does not fit plot.height_in: %g; choose plot.legend: below",
                    figure->page.height_in);

    const double top = layout->height - title_height;
    place_lines(
        layout,
        (struct placed_text){.x = layout->width / 2,
                             layout->height - 2 * border - line_spacing * style->title_text / 2,
                             style->title_text,
                             ALIGN_CENTRE},
        title, inner, planner->arena);
    place_lines(layout,
                (struct placed_text){.x = layout->width / 2,
                                     note_height - border - line_spacing * note_text / 2,
                                     note_text,
                                     ALIGN_CENTRE,
                                     .faint = true},
                note, inner, planner->arena);
    for (size_t p = 0; p < figure->panel_count; p++)
        place_panel(planner, p, top - (place == LEGEND_ABOVE ? band : 0));
    if (place > LEGEND_NONE)
        return place_inside(planner, error);
    if (side > 0)
        legend_place(&legend, layout->width - side + 2 * border, top - planner->margins.above,
                     layout, planner->arena);
    else if (band > 0)
        legend_place(&legend, (layout->width - legend.width) / 2,
                     (place == LEGEND_ABOVE ? top : note_height + band) - border, layout,
                     planner->arena);
    return true;
}

const struct layout *layout_figure(const struct figure *figure, struct arena *arena,
                                   struct error *error)
{
    struct layout *layout = ARENA_NEW(arena, struct layout, 1);
    if (!layout) {
        error_record(error, ERROR_RUNTIME, "out of memory");
        return NULL;
    }
    layout->style = &styles[figure->page.style];
    struct planner planner = {figure, layout, layout->style->text, .arena = arena};
    choose_grid(&planner);
    return arrange(&planner, error) && (!arena->failed || FAIL_MEMORY(error)) ? layout : NULL;
}
