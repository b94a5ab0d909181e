/* A figure as plain data: panels of series, with one legend for all. */
#pragma once

#include <complex.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "core/arena.h"
#include "core/text.h"
#include "plots/page.h"

enum { FIGURE_MOST_PANELS = 12, FIGURE_MOST_SERIES = 136, FIGURE_MOST_GUIDES = 16 };
enum { FIGURE_MOST_CURVES = 64 };

/* In any text of a figure, these control characters enclose a subscript or a superscript. */
#define SUBSCRIPT(text) "\001" text "\003"
#define SUPERSCRIPT(text) "\002" text "\003"

enum series_style {
    SERIES_JOINED,  /* markers with interval bars, joined by lines */
    SERIES_MARKERS, /* the same without the lines */
    SERIES_THIN,    /* a thin line */
    SERIES_DOTS,    /* a cloud of small dots */
    SERIES_STEPS,   /* a histogram's outline */
    SERIES_TILES,   /* filled boxes around x, from low to high, with their labels inside at y */
    SERIES_RINGS,   /* circles around other series' points */
    SERIES_CONTOUR, /* a line between each two samples */
    SERIES_GUIDE,   /* only in a legend */
};

/* The looks of tiles. From the last on, each has a colour of its own. */
enum { TILE_EMPTY, TILE_GREY, TILE_ALARM, TILE_FIRST_COLOUR };

/* A y of NaN under a finite `high` is an upper bound, drawn as an arrow. */
struct figure_sample {
    double x, y, low, high;
    const char *label; /* written above it, or NULL */
    bool is_unmarked;  /* only the line passes through it */
};

static inline struct figure_sample figure_point(double complex z)
{
    return (struct figure_sample){creal(z), cimag(z), NAN, NAN};
}

struct pen {
    uint32_t rgb;
    uint32_t marker, dashes; /* indices; see pens.h */
    bool is_unmarked;
    uint32_t curves_on_top; /* that coincide with it, so that it must be drawn wider to be seen */
};

struct series {
    const char *label; /* NULL keeps it out of the legend */
    enum series_style style;
    uint32_t look; /* picks colour, marker and dashes, unless it has a pen */
    size_t count;
    struct figure_sample *samples;
    double tile_width;
    bool is_overlay; /* the user's own points */
    bool outlined;   /* tiles */
    bool has_pen;
    struct pen pen;
};

/* A dashed line across a panel: a target or a threshold. */
struct guide {
    double at;
    bool vertical;
    const char *label; /* for the legend, or NULL */
};

struct scale {
    const char *label;
    double from, to;
    bool logarithmic;
    size_t tick_count; /* of named ticks at 0, 1, 2, ...; 0 for numbers */
    const char *const *ticks;
    bool is_whole; /* only whole numbers get a tick */
};

/* A rectangle of a heat map. A value of NaN leaves it blank. */
struct cell {
    double left, right, bottom, top, value;
};

struct panel {
    const char *title; /* or NULL */
    struct scale x, y;
    bool square;
    size_t series_count, guide_count;
    struct series series[FIGURE_MOST_SERIES];
    struct guide guides[FIGURE_MOST_GUIDES];

    size_t cell_count;
    struct cell *cells;
    struct scale colour; /* of the cells' values */
};

struct legend_entry {
    const char *label;
    enum series_style style;
    struct pen pen;
    bool starts_group;
};

struct figure {
    const char *title, *note; /* or NULL */
    bool stacked;             /* wide panels in one column */
    size_t panel_count;
    struct panel panels[FIGURE_MOST_PANELS];
    struct page page;

    /* They come before those of the labelled series and guides. */
    size_t entry_count;
    struct legend_entry entries[FIGURE_MOST_SERIES];
};

/* A new series with room for `capacity` samples. NULL if the panel or the memory is full. */
struct series *panel_add_series(struct panel *panel, const char *label, enum series_style style,
                                uint32_t look, size_t capacity, struct arena *arena);

/* Ignores a guide that is there already, or one too many. */
void panel_add_guide(struct panel *panel, struct guide guide);

/* Sets both scales' ranges to hold every sample and guide. */
void panel_fit(struct panel *panel);

/* Where a value lies on a scale, from 0 to 1. */
double scale_share(const struct scale *scale, double value);

/* Ignores a label that is there already, or one too many. */
void figure_add_entry(struct figure *figure, struct legend_entry entry);
