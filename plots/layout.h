/* Where everything on a figure goes. All text is placed here, from its measured size, so that none
 * is clipped or overprinted. Lengths are in points, from the lower left corner. */
#pragma once

#include "plots/lettering.h"
#include "plots/ticks.h"

struct style {
    double width_in; /* 0 if it grows with the columns */
    double text, small_text, title_text, least_text;
    double line, marker; /* a curve's width, and a marker's diameter */
    double dots_per_inch;
};

/* Of a subscript or a superscript. */
static inline double script_size(const struct style *style, double size)
{
    return fmax(0.75 * size, fmin(style->least_text, size));
}

struct box {
    double left, bottom, width, height;
};

enum alignment { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

/* One line of text, centred on y; or if it is rotated, on x. */
struct placed_text {
    struct phrase phrase;
    double x, y, size;
    enum alignment alignment;
    bool rotated, faint;
    struct placed_text *next;
};

struct placed_panel {
    struct box plot, colour_bar;
    struct ticks x, y, colour;
};

struct placed_entry {
    struct legend_entry entry;
    struct box sample;
};

struct layout {
    const struct style *style;
    double width, height;
    struct placed_panel panels[FIGURE_MOST_PANELS];
    size_t entry_count;
    struct placed_entry *entries;
    struct box legend_frame; /* of a legend inside a panel; else empty */
    struct placed_text *texts;
};

/* NULL if the size that was asked for is too small, or if memory ran out. */
const struct layout *layout_figure(const struct figure *figure, struct arena *arena,
                                   struct error *error);

/* What the two files of the layout share. */
static const double line_spacing = 1.25;

/* Wraps the text to `width`, with its first line at the model's place, and gives its height. */
double place_lines(struct layout *layout, struct placed_text model, const char *string,
                   double width, struct arena *arena);

static inline double height_of_lines(const char *string, double width, double size)
{
    return (double)count_lines(string, width / size) * size * line_spacing;
}
