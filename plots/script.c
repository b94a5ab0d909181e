#include "plots/script.h"

#include <string.h>

#include "core/units.h"
#include "plots/layout.h"
#include "plots/pens.h"

static const char style_template[] = {
#include "plots/templates/style.gp.inc"
    0};

struct writer {
    const struct figure *figure;
    const struct layout *layout;
    bool has_text;
    struct text *out;
};

static void append_numbers(struct text *out, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (isfinite(numbers[i]))
            text_printf(out, "%.7g", numbers[i]);
        else
            text_append(out, "NaN");
        text_append(out, i + 1 < count ? " " : "\n");
    }
}

static void append_data(const struct series *series, size_t p, size_t s, struct text *out)
{
    text_printf(out, "$panel%zu_series%zu << END\n# x y low high\n", p + 1, s + 1);
    for (size_t i = 0; i < series->count; i++) {
        const struct figure_sample *sample = &series->samples[i];
        append_numbers(out, (double[]){sample->x, sample->y, sample->low, sample->high}, 4);
        text_append(out, series->style == SERIES_CONTOUR && i % 2 ? "\n" : "");
    }
    text_append(out, "END\n");
}

/* Dark is much, as on paper. */
static double cell_colour(double share)
{
    return ordered_colour(1 - share);
}

static void append_cells(const struct panel *panel, size_t p, struct text *out)
{
    text_printf(out, "$panel%zu_cells << END\n# left right bottom top colour value\n", p + 1);
    for (const struct cell *cell = panel->cells; cell < panel->cells + panel->cell_count; cell++) {
        const double colour =
            isnan(cell->value) ? PEN_WHITE : cell_colour(scale_share(&panel->colour, cell->value));
        text_printf(out, "%.7g %.7g %.7g %.7g %.0f ", cell->left, cell->right, cell->bottom,
                    cell->top, colour);
        append_numbers(out, &cell->value, 1);
    }
    text_append(out, "END\n");
}

static void append_place(const struct writer *writer, double x, double y)
{
    text_printf(writer->out, "screen %.5f, screen %.5f", x / writer->layout->width,
                y / writer->layout->height);
}

static void append_text(const struct writer *writer, const struct placed_text *text)
{
    static const char *const alignments[] = {"left", "center", "right"};
    text_append(writer->out, "set label ");
    append_lettering(writer->out, text->phrase,
                     script_size(writer->layout->style, text->size) / text->size);
    text_printf(writer->out, " font size(%g) front at ", text->size);
    append_place(writer, text->x, text->y);
    text_printf(writer->out, " %s%s%s\n", alignments[text->alignment],
                text->rotated ? " rotate by 90" : "", text->faint ? " textcolor \"#606060\"" : "");
}

static void append_line(const struct writer *writer, struct pen pen, double width)
{
    text_printf(writer->out, " linecolor rgb \"#%06X\" linewidth %.2f * pt dashtype ", pen.rgb,
                width);
    const double *dashes = pen_dashes(pen);
    for (size_t i = 0; dashes[i] > 0; i++)
        text_printf(writer->out, "%s%g * dash", i ? ", " : "(", dashes[i]);
    text_append(writer->out, dashes[0] > 0 ? ")" : "solid");
}

static double line_width(const struct writer *writer, enum series_style style, struct pen pen)
{
    const double usual = writer->layout->style->line;
    return style == SERIES_THIN ? 0.55 * usual : usual * (1 + 1.1 * pen.curves_on_top);
}

static double marker_size(const struct writer *writer, enum series_style style, struct pen pen)
{
    return writer->layout->style->marker *
           (style == SERIES_RINGS ? 2.5 : 1 + 0.55 * pen.curves_on_top);
}

static void append_marker(const struct writer *writer, enum series_style style, struct pen pen,
                          double scale)
{
    enum { OPEN_CIRCLE = 6 };
    text_printf(writer->out, " pointtype %d pointsize %.2f * mark",
                style == SERIES_RINGS ? OPEN_CIRCLE : pen_point_type(pen),
                scale * marker_size(writer, style, pen));
    append_line(writer, (struct pen){pen.rgb}, 0.8 * writer->layout->style->line);
}

static void append_guide_line(const struct writer *writer)
{
    append_line(writer, (struct pen){0x707070, .dashes = 1}, 0.75 * writer->layout->style->line);
}

static void append_ticks(const struct scale *scale, const struct ticks *ticks, const char *axis,
                         struct text *out)
{
    text_printf(out, "%sset logscale %s\nset %srange [%.12g:%.12g]\n",
                scale->logarithmic ? "" : "un", axis, axis, scale->from, scale->to);
    text_printf(out, ticks->count ? "set %stics nomirror scale 0.5, 0.25 (" : "unset %stics\n",
                axis);
    for (size_t i = 0; i < ticks->count; i++)
        text_printf(out, "\"\" %.12g %d%s", ticks->of[i].at, !ticks->of[i].label,
                    i + 1 < ticks->count ? ", " : ")\n");
}

static void append_margins(const struct writer *writer, struct box box)
{
    const double width = writer->layout->width;
    const double height = writer->layout->height;
    text_printf(writer->out,
                "\nset margins at screen %.5f, at screen %.5f, at screen %.5f, at screen %.5f\n",
                box.left / width, (box.left + box.width) / width, box.bottom / height,
                (box.bottom + box.height) / height);
}

/* " using 1:(COLUMN)", with NaN in place of the samples that get no marker: those of a plateau, and
 * those that would hide the one before. */
static void append_marked(const struct writer *writer, size_t p, const struct series *series)
{
    const struct panel *panel = &writer->figure->panels[p];
    const struct box plot = writer->layout->panels[p].plot;
    const double least = series->style == SERIES_JOINED ? 1.4 * writer->layout->style->marker : 0;
    struct text marks = {0};
    double complex previous = INFINITY;
    for (const struct figure_sample *sample = series->samples;
         sample < series->samples + series->count; sample++) {
        const double complex place =
            plot.width * scale_share(&panel->x, sample->x) +
            (double complex)I * plot.height * scale_share(&panel->y, sample->y);
        const bool marked = !sample->is_unmarked && !(cabs(place - previous) < least);
        previous = marked && !isnan(sample->y) ? place : previous;
        text_append(&marks, marked ? "1" : "0");
    }
    if (strchr(text_string(&marks), '0'))
        text_printf(writer->out, " using 1:(\"%s\"[int($0) + 1:int($0) + 1] eq \"1\" ? $2 : NaN)",
                    text_string(&marks));
    else
        text_append(writer->out, " using 1:($2)");
    writer->out->failed |= marks.failed;
    text_free(&marks);
}

static void start_element(const struct writer *writer, size_t p, size_t s)
{
    text_printf(writer->out, ", \\\n    $panel%zu_series%zu", p + 1, s + 1);
}

/* An arrow down from each upper bound. */
static void append_bounds(const struct writer *writer, size_t p, size_t s, struct pen pen)
{
    const struct scale *y = &writer->figure->panels[p].y;
    const double marker = writer->layout->style->marker;
    const double share = 2.6 * marker / writer->layout->panels[p].plot.height;
    start_element(writer, p, s);
    text_printf(writer->out,
                " using 1:(valid(2) ? NaN : $4):(0):(%.4f * $4) with vectors head filled size "
                "screen %.5f, 22 fixed",
                y->logarithmic ? pow(y->from / y->to, share) - 1 : -1,
                0.9 * marker / writer->layout->width);
    append_line(writer, (struct pen){pen.rgb}, 0.7 * writer->layout->style->line);
    start_element(writer, p, s);
    text_append(writer->out, " using 1:(valid(2) ? NaN : $4) with points");
    append_marker(writer, SERIES_MARKERS, pen, pen.curves_on_top ? 1 : 0.6);
}

static void append_measured(const struct writer *writer, size_t p, size_t s, struct pen pen)
{
    const struct panel *panel = &writer->figure->panels[p];
    const struct series *series = &panel->series[s];
    bool values = false;
    bool bars = false;
    bool bounds = false;
    for (size_t i = 0; i < series->count; i++) {
        const struct figure_sample *sample = &series->samples[i];
        values |= !isnan(sample->y);
        bars |= !isnan(sample->y) && !isnan(sample->high + sample->low);
        bounds |= isnan(sample->y) && !isnan(sample->high);
    }
    if (bars) {
        start_element(writer, p, s);
        append_marked(writer, p, series);
        text_printf(writer->out, ":($3 < %.9g ? %.9g : $3):4 with yerrorbars pointtype -1",
                    panel->y.from, panel->y.from);
        append_line(writer, (struct pen){pen.rgb}, 0.7 * writer->layout->style->line);
    }
    if (values && series->style == SERIES_JOINED) {
        start_element(writer, p, s);
        text_append(writer->out, " using 1:($2) with lines");
        append_line(writer, pen, line_width(writer, series->style, pen));
    }
    if (values) {
        start_element(writer, p, s);
        append_marked(writer, p, series);
        text_append(writer->out, " with points");
        append_marker(writer, series->style, pen, series->style == SERIES_DOTS ? 0.25 : 1);
    }
    if (bounds)
        append_bounds(writer, p, s, pen);
}

static void append_series(const struct writer *writer, size_t p, size_t s)
{
    const struct series *series = &writer->figure->panels[p].series[s];
    const struct pen pen = pen_of(&writer->figure->page, series);
    if (series->count == 0)
        return;
    switch (series->style) {
    case SERIES_TILES:
        start_element(writer, p, s);
        text_printf(writer->out,
                    " using 1:2:($1 - %.7g):($1 + %.7g):3:4 with boxxyerror linewidth 0.4 * pt "
                    "fillcolor rgb \"#%06X\" fillstyle solid border%s",
                    series->tile_width / 2, series->tile_width / 2, pen.rgb,
                    series->outlined ? " linecolor \"white\"" : "");
        break;
    case SERIES_CONTOUR: /* on white, so that it shows on any colour */
        start_element(writer, p, s);
        text_append(writer->out, " using 1:2 with lines");
        append_line(writer, (struct pen){PEN_WHITE}, 2.8 * writer->layout->style->line);
        /* fall through */
    case SERIES_THIN:
    case SERIES_STEPS:
        start_element(writer, p, s);
        text_printf(writer->out, " using 1:($2) with %s",
                    series->style == SERIES_STEPS ? "histeps" : "lines");
        append_line(writer, series->style == SERIES_THIN ? (struct pen){pen.rgb} : pen,
                    line_width(writer, series->style, pen));
        break;
    default:
        append_measured(writer, p, s, pen);
    }
}

static void append_colour_bar(const struct writer *writer, size_t p)
{
    enum { STEPS = 64 };
    const struct placed_panel *placed = &writer->layout->panels[p];
    append_margins(writer, placed->colour_bar);
    text_append(writer->out,
                "unset grid\nunset tics\nunset logscale\nset xrange [0:1]\nset yrange [0:1]\n");
    append_ticks(&writer->figure->panels[p].colour, &placed->colour, "y2", writer->out);
    text_append(writer->out, "$colours << END\n");
    for (int step = 0; step < STEPS; step++)
        text_printf(writer->out, "%.6f %.6f %.0f\n", (double)step / STEPS, (step + 1.0) / STEPS,
                    cell_colour((step + 0.5) / STEPS));
    text_append(writer->out,
                "END\nplot $colours using (0.5):1:(0):(1):1:2:3 with boxxyerror fillstyle solid "
                "linewidth 0.3 * pt linecolor rgb variable\nunset y2tics\n");
}

static void append_panel(const struct writer *writer, size_t p)
{
    const struct panel *panel = &writer->figure->panels[p];
    const struct placed_panel *placed = &writer->layout->panels[p];
    const double line = writer->layout->style->line;
    struct text *out = writer->out;
    append_margins(writer, placed->plot);
    append_ticks(&panel->x, &placed->x, "x", out);
    append_ticks(&panel->y, &placed->y, "y", out);
    text_printf(out, "set border %s linewidth %.2f * pt linecolor \"#303030\"\n",
                panel->cell_count || panel->series->style == SERIES_TILES ? "front" : "back",
                0.6 * line);
    if (!panel->cell_count)
        text_printf(
            out, "set grid xtics ytics linetype 1 linewidth %.2f * pt linecolor \"#DCDCDC\" back\n",
            0.45 * line);
    for (const struct guide *guide = panel->guides; guide < panel->guides + panel->guide_count;
         guide++) {
        const double share = scale_share(guide->vertical ? &panel->x : &panel->y, guide->at);
        if (!(share >= 0 && share <= 1))
            continue;
        text_printf(out,
                    guide->vertical ? "set arrow from graph %.6f, 0 to graph %.6f, 1 nohead back"
                                    : "set arrow from graph 0, %.6f to graph 1, %.6f nohead back",
                    share, share);
        append_guide_line(writer);
        text_append(out, "\n");
    }
    text_append(out, "plot NaN notitle");
    if (panel->cell_count)
        text_printf(out,
                    ", \\\n    $panel%zu_cells using (($1 + $2) / 2):(($3 + $4) / 2):1:2:3:4:5 "
                    "with boxxyerror "
                    "fillstyle solid linewidth 0.3 * pt linecolor rgb variable",
                    p + 1);
    for (size_t s = 0; s < panel->series_count; s++)
        append_series(writer, p, s);
    text_append(out, "\nunset arrow\n");
    if (panel->cell_count)
        append_colour_bar(writer, p);
}

static void append_rectangle(const struct writer *writer, struct box box, uint32_t rgb,
                             uint32_t border)
{
    text_append(writer->out, "set object rectangle from ");
    append_place(writer, box.left, box.bottom);
    text_append(writer->out, " to ");
    append_place(writer, box.left + box.width, box.bottom + box.height);
    text_printf(writer->out,
                " back fillcolor rgb \"#%06X\" fillstyle solid border linecolor rgb \"#%06X\" "
                "linewidth 0.4 * pt\n",
                rgb, border);
}

static void append_entry(const struct writer *writer, const struct placed_entry *placed)
{
    const enum series_style style = placed->entry.style;
    const struct box box = placed->sample;
    const double middle = box.bottom + box.height / 2;
    struct pen pen = placed->entry.pen;
    pen.curves_on_top = 0;
    if (style == SERIES_TILES) {
        append_rectangle(writer, box, pen.rgb, 0x909090);
        return;
    }
    const bool only_marks =
        style == SERIES_MARKERS || style == SERIES_DOTS || style == SERIES_RINGS;
    if (!only_marks) {
        text_append(writer->out, "set arrow from ");
        append_place(writer, box.left, middle);
        text_append(writer->out, " to ");
        append_place(writer, box.left + box.width, middle);
        text_append(writer->out, " nohead back");
        if (style == SERIES_GUIDE)
            append_guide_line(writer);
        else
            append_line(writer, pen, (pen.is_unmarked ? 2 : 1) * line_width(writer, style, pen));
        text_append(writer->out, "\n");
    }
    if (only_marks || (style == SERIES_JOINED && !pen.is_unmarked)) {
        text_append(writer->out, "set label \"\" at ");
        append_place(writer, box.left + box.width / 2, middle);
        text_append(writer->out, " front point");
        append_marker(writer, style, pen, style == SERIES_RINGS ? 0.8 : 1);
        text_append(writer->out, "\n");
    }
}

/* The text and the legend go on an empty plot that covers the page. */
static void append_surround(const struct writer *writer)
{
    const struct layout *layout = writer->layout;
    append_margins(writer, (struct box){0, 0, layout->width, layout->height});
    text_append(writer->out, "unset border\nunset tics\nunset grid\nunset logscale\nset xrange "
                             "[0:1]\nset yrange [0:1]\n");
    if (layout->legend_frame.width > 0)
        append_rectangle(writer, layout->legend_frame, PEN_WHITE, 0xB0B0B0);
    for (size_t i = 0; i < layout->entry_count; i++)
        append_entry(writer, &layout->entries[i]);
    for (const struct placed_text *text = layout->texts; text && writer->has_text;
         text = text->next)
        append_text(writer, text);
    text_append(writer->out, "plot NaN notitle\n");
}

static void append_script(const struct writer *writer, const char *format, const char *output)
{
    const struct figure *figure = writer->figure;
    const struct layout *layout = writer->layout;
    struct text *out = writer->out;
    /* cairo makes no picture with a longer side. */
    const double dpi =
        fmin(layout->style->dots_per_inch, floor(72 * 30000 / fmax(layout->width, layout->height)));
    text_printf(out, "format = \"%s\"\nwidth = %.2f\nheight = %.2f\ndpi = %g\n\n%s", format,
                layout->width, layout->height, dpi, style_template);
    if (output) {
        /* A leading "./" keeps a name that starts with a bar from being run as a command. */
        text_append(out, "set output \"./\" . ");
        append_quoted(out, phrase_of(output));
        text_append(out, "\n");
    }
    text_append(out, "\n");
    for (size_t p = 0; p < figure->panel_count; p++) {
        for (size_t s = 0; s < figure->panels[p].series_count; s++)
            append_data(&figure->panels[p].series[s], p, s, out);
        if (figure->panels[p].cell_count)
            append_cells(&figure->panels[p], p, out);
    }
    text_append(out, "\nset multiplot\n");
    for (size_t p = 0; p < figure->panel_count; p++)
        append_panel(writer, p);
    append_surround(writer);
    text_append(out, "unset multiplot\nunset output\n");
}

bool script_write(const struct figure *figure, const char *format, bool has_text,
                  const char *output, struct text *out, struct error *error)
{
    struct arena arena = {0};
    const struct layout *layout = layout_figure(figure, &arena, error);
    if (layout)
        append_script(&(struct writer){figure, layout, has_text, out}, format, output);
    arena_free(&arena);
    return layout && (!out->failed || FAIL_MEMORY(error));
}
