#include "plots/script.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "core/table.h"
#include "core/units.h"

static const char style_template[] = {
#include "plots/templates/style.gp.inc"
    0};

/* In inches. */
static const double character_width = 0.068;
static const double line_height = 0.17;

struct layout {
    size_t columns, rows, legend_columns;
    size_t legend_count;
    const struct series *legend[FIGURE_MOST_SERIES];
    double panel_width, panel_height, width, height, header, footer;
};

/* Everything that gnuplot could interpret is written as an octal escape, which it turns into text
 * only after it has looked for commands in backquotes, macros and comments. */
static void append_quoted(struct text *out, const char *string, size_t bytes)
{
    text_append(out, "\"");
    for (size_t i = 0; i < bytes; i++) {
        const unsigned char byte = (unsigned char)string[i];
        if (iscntrl(byte))
            text_append(out, " ");
        else if (byte >= 0x80 || isalnum(byte) || strchr(" .,:()[]+-=/_", byte))
            text_append_bytes(out, &byte, 1);
        else
            text_printf(out, "\\%03o", byte);
    }
    text_append(out, "\"");
}

static void append_string(struct text *out, const char *string)
{
    append_quoted(out, string, strlen(string));
}

/* The bytes of the first line when the text is wrapped to that many characters. */
static size_t first_line(const char *string, size_t most_characters)
{
    size_t last_blank = 0;
    size_t end = 0;
    for (; string[end] && string[end] != '\n'; end++) {
        last_blank = string[end] == ' ' ? end : last_blank;
        if (text_width(string, end + 1) > most_characters)
            return last_blank ? last_blank : end;
    }
    return end;
}

/* Centred lines downward from `top` (inches). Returns their height; with no `out`, only that. */
static double wrap_label(const struct layout *layout, const char *string, double top, double size,
                         const char *style, struct text *out)
{
    const size_t characters = (size_t)((layout->width - 0.2) / (character_width * size));
    size_t lines = 0;
    for (; string && *string && lines < 4; lines++) {
        const size_t bytes = first_line(string, characters);
        if (out) {
            text_append(out, "set label ");
            append_quoted(out, string, bytes);
            text_printf(out, " at screen 0.5, %.4f center noenhanced %s\n",
                        (top - ((double)lines + 0.5) * line_height * size) / layout->height, style);
        }
        string += bytes + (string[bytes] == ' ' || string[bytes] == '\n');
    }
    return (double)lines * line_height * size;
}

static const double title_size = 1.25;
static const double note_size = 0.82;

static size_t gather_legend(const struct figure *figure, struct layout *layout)
{
    size_t widest = 0;
    for (size_t p = 0; p < figure->panel_count; p++) {
        for (size_t s = 0; s < figure->panels[p].series_count; s++) {
            const struct series *series = &figure->panels[p].series[s];
            bool wanted = series->label && layout->legend_count < FIGURE_MOST_SERIES;
            for (size_t i = 0; wanted && i < layout->legend_count; i++)
                wanted = strcmp(layout->legend[i]->label, series->label) != 0;
            if (wanted) {
                layout->legend[layout->legend_count++] = series;
                widest = MAX(widest, text_width(series->label, strlen(series->label)));
            }
        }
    }
    return widest;
}

static size_t legend_rows(const struct layout *layout)
{
    return (layout->legend_count + layout->legend_columns - 1) / layout->legend_columns;
}

static void plan_layout(const struct figure *figure, struct layout *layout)
{
    const size_t panels = MAX(figure->panel_count, 1);
    *layout = (struct layout){.columns = figure->stacked ? 1 : panels == 4 ? 2 : MIN(panels, 3)};
    layout->rows = (panels + layout->columns - 1) / layout->columns;
    layout->panel_width = figure->stacked ? 7.2 : panels == 1 ? 5.2 : 3.6;
    layout->panel_height = panels == 1 ? 3.6 : 3.1;
    layout->width = layout->panel_width * (double)layout->columns;
    const double entry_width = (double)gather_legend(figure, layout) * character_width + 0.75;
    layout->legend_columns = (size_t)fmax(1.0, (layout->width - 0.2) / entry_width);
    layout->header = 0.06 + wrap_label(layout, figure->title, 0, title_size, NULL, NULL);
    layout->footer = 0.12 + (double)legend_rows(layout) * line_height +
                     wrap_label(layout, figure->note, 0, note_size, NULL, NULL);
    layout->height = layout->header + layout->panel_height * (double)layout->rows + layout->footer;
}

static void append_data(const struct series *series, size_t p, size_t s, struct text *out)
{
    text_printf(out, "$panel%zu_series%zu << END\n# x y low high\n", p + 1, s + 1);
    for (size_t i = 0; i < series->count; i++) {
        const struct figure_sample *sample = &series->samples[i];
        const double columns[] = {sample->x, sample->y, sample->low, sample->high};
        for (size_t c = 0; c < COUNT_OF(columns); c++) {
            if (isfinite(columns[c]))
                text_printf(out, "%.7g", columns[c]);
            else
                text_append(out, "NaN");
            text_append(out, c + 1 < COUNT_OF(columns) ? " " : "\n");
        }
    }
    text_append(out, "END\n");
}

static void append_scale(const struct scale *scale, char axis, struct text *out)
{
    text_printf(out, "%sset logscale %c\n", scale->logarithmic ? "" : "un", axis);
    text_printf(out, "set %crange [%.9g:%.9g]\n", axis, scale->from, scale->to);
    text_printf(out, "set %clabel ", axis);
    append_string(out, scale->label);
    text_printf(out, " noenhanced offset %s\n", axis == 'x' ? "0, 0.4" : "0.6, 0");
    text_printf(out, "set format %c \"%s\"\n", axis, scale->logarithmic ? "10^{%T}" : "%g");
    text_printf(out, "set %ctics %s offset %s ", axis,
                scale->tick_count ? "noenhanced" : "enhanced", axis == 'x' ? "0, 0.2" : "0.4, 0");
    for (size_t i = 0; i < scale->tick_count; i++) {
        text_append(out, i ? ", " : "(");
        /* A tick's label is a format, in which a per cent sign is written twice. */
        for (const char *piece = scale->ticks[i];; piece++) {
            const size_t bytes = strcspn(piece, "%");
            append_quoted(out, piece, bytes);
            piece += bytes;
            if (!*piece)
                break;
            text_append(out, " . \"%%\" . ");
        }
        text_printf(out, " %zu", i);
    }
    text_append(out, scale->tick_count ? ")\n" : "autofreq\n");
}

static void append_guide(const struct guide *guide, struct text *out)
{
    if (guide->vertical)
        text_printf(out, "set arrow from %.9g, graph 0 to %.9g, graph 1 arrowstyle 1\n", guide->at,
                    guide->at);
    else
        text_printf(out, "set arrow from graph 0, first %.9g to graph 1, first %.9g arrowstyle 1\n",
                    guide->at, guide->at);
}

static void append_labels(const struct series *series, struct text *out)
{
    for (const struct figure_sample *sample = series->samples;
         sample < series->samples + series->count; sample++) {
        if (!sample->label)
            continue;
        text_append(out, "set label ");
        append_string(out, sample->label);
        text_printf(out, " at %.7g, %.7g center %s noenhanced front\n", sample->x, sample->y,
                    series->style == SERIES_TILES ? "font tile_font" : "offset 0, 0.9");
    }
}

static void append_style(const struct series *series, bool in_legend, struct text *out)
{
    static const char *const styles[] = {
        [SERIES_JOINED] = "linespoints linewidth 1.3 pointsize marker_size",
        [SERIES_MARKERS] = "points pointsize marker_size",
        [SERIES_THIN] = "lines linewidth 0.6",
        [SERIES_DOTS] = "points",
        [SERIES_STEPS] = "histeps linewidth 1.3",
    };
    const uint32_t look = series->look;
    if (series->style == SERIES_TILES) {
        text_printf(out,
                    "with boxxyerror linewidth 0.5 fillcolor rgb tile(%u) fillstyle solid border%s",
                    look, series->outlined ? " linecolor \"white\"" : "");
        return;
    }
    text_printf(out, "with %s linecolor rgb colour(%u)", styles[series->style], look);
    if (series->style == SERIES_JOINED || series->style == SERIES_STEPS)
        text_printf(out, " dashtype dashes(%u)", look);
    if (series->style != SERIES_THIN && series->style != SERIES_STEPS)
        text_printf(out, " pointtype marker(%u)", look);
    if (series->style == SERIES_DOTS)
        text_printf(out, " pointsize %s", in_legend ? "marker_size" : "0.22 * marker_size");
}

static void append_series(const struct panel *panel, size_t p, size_t s, struct text *out)
{
    const struct series *series = &panel->series[s];
    if (series->style == SERIES_TILES) {
        text_printf(out, ", \\\n    $panel%zu_series%zu using 1:2:($1 - %.7g):($1 + %.7g):3:4 ",
                    p + 1, s + 1, series->tile_width / 2, series->tile_width / 2);
        append_style(series, false, out);
        return;
    }
    bool values = false;
    bool bars = false;
    bool bounds = false;
    for (size_t i = 0; i < series->count; i++) {
        const struct figure_sample *sample = &series->samples[i];
        values |= !isnan(sample->y);
        bars |= !isnan(sample->y) && !isnan(sample->high);
        bounds |= isnan(sample->y) && !isnan(sample->high);
    }
    const uint32_t look = series->look;
    if (bars)
        text_printf(out,
                    ", \\\n    $panel%zu_series%zu using 1:2:($3 > %.9g ? $3 : %.9g):4 "
                    "with yerrorbars pointtype -1 linewidth 0.8 linecolor rgb colour(%u)",
                    p + 1, s + 1, panel->y.from, panel->y.from, look);
    if (values) {
        text_printf(out, ", \\\n    $panel%zu_series%zu using 1:($2) ", p + 1, s + 1);
        append_style(series, false, out);
    }
    if (bounds)
        text_printf(out,
                    ", \\\n    $panel%zu_series%zu using 1:(valid(2) ? NaN : $4):(0):(%.4f * $4) "
                    "with vectors head filled size screen 0.055 / width, 22 fixed "
                    "linecolor rgb colour(%u), \\\n    $panel%zu_series%zu using "
                    "1:(valid(2) ? NaN : $4) with points pointtype marker(%u) "
                    "pointsize 0.6 * marker_size linecolor rgb colour(%u)",
                    p + 1, s + 1, pow(panel->y.from / panel->y.to, 0.06) - 1, look, p + 1, s + 1,
                    look, look);
}

static void append_panel(const struct figure *figure, const struct layout *layout, size_t p,
                         struct text *out)
{
    const struct panel *panel = &figure->panels[p];
    const size_t row = p / layout->columns;
    const double left = layout->panel_width * (double)(p % layout->columns);
    const double top = layout->height - layout->header - layout->panel_height * (double)row;
    const double plot_height = layout->panel_height - (panel->title ? 0.28 : 0.1) - 0.45;
    const double plot_width = panel->square ? plot_height : layout->panel_width - 0.82;
    const double plot_left = left + 0.27 + 0.5 * (layout->panel_width - plot_width);
    const double plot_bottom = top - layout->panel_height + 0.45;
    text_printf(out,
                "\nset lmargin at screen %.4f\nset rmargin at screen %.4f\n"
                "set bmargin at screen %.4f\nset tmargin at screen %.4f\n",
                plot_left / layout->width, (plot_left + plot_width) / layout->width,
                plot_bottom / layout->height, (plot_bottom + plot_height) / layout->height);
    if (panel->title) {
        text_append(out, "set label ");
        append_string(out, panel->title);
        text_append(out, " at graph 0.5, 1 center offset 0, 0.8 noenhanced\n");
    }
    append_scale(&panel->x, 'x', out);
    append_scale(&panel->y, 'y', out);
    for (size_t i = 0; i < panel->guide_count; i++)
        append_guide(&panel->guides[i], out);
    for (size_t s = 0; s < panel->series_count; s++)
        append_labels(&panel->series[s], out);
    text_append(out, "plot NaN notitle");
    for (size_t s = 0; s < panel->series_count; s++)
        append_series(panel, p, s, out);
    text_append(out, "\nunset label\nunset arrow\n");
}

/* The title, the legend and the note go on an empty plot that covers the page. */
static void append_surround(const struct figure *figure, const struct layout *layout,
                            struct text *out)
{
    text_append(out, "\nunset border\nunset tics\nunset grid\nunset xlabel\nunset ylabel\n"
                     "unset logscale\nset xrange [0:1]\nset yrange [0:1]\n"
                     "set margins at screen 0, at screen 1, at screen 0, at screen 1\n");
    wrap_label(layout, figure->title, layout->height - 0.06, title_size,
               "font (format eq \"svg\" ? \",13\" : \",9.8\")", out);
    const double legend_top = layout->footer - 0.02;
    wrap_label(layout, figure->note, legend_top - 0.06 - (double)legend_rows(layout) * line_height,
               note_size, "font (format eq \"svg\" ? \",8.6\" : \",6.5\") textcolor \"#606060\"",
               out);
    text_printf(out,
                "set key at screen 0.5, %.4f center top vertical maxrows %zu Left reverse "
                "samplen 2.5 width 1 noenhanced\nplot NaN notitle",
                legend_top / layout->height, MAX(legend_rows(layout), 1));
    for (size_t i = 0; i < layout->legend_count; i++) {
        text_append(out, ", \\\n    keyentry ");
        append_style(layout->legend[i], true, out);
        text_append(out, " title ");
        append_string(out, layout->legend[i]->label);
    }
    text_append(out, "\n");
}

void script_write(const struct figure *figure, const char *format, const char *output,
                  struct text *out)
{
    struct layout layout;
    plan_layout(figure, &layout);
    text_printf(out, "format = \"%s\"\nwidth = %.2f\nheight = %.2f\n\n%s", format, layout.width,
                layout.height, style_template);
    if (output) {
        /* A leading "./" keeps a name that starts with a bar from being run as a command. */
        text_append(out, "set output \"./\" . ");
        append_string(out, output);
        text_append(out, "\n");
    }
    text_append(out, "\n");
    for (size_t p = 0; p < figure->panel_count; p++)
        for (size_t s = 0; s < figure->panels[p].series_count; s++)
            append_data(&figure->panels[p].series[s], p, s, out);
    text_append(out, "\nset multiplot\n");
    for (size_t p = 0; p < figure->panel_count; p++)
        append_panel(figure, &layout, p, out);
    append_surround(figure, &layout, out);
    text_append(out, "unset multiplot\nunset output\n");
}
