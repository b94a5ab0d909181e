/* A figure as plain data: panels of series, with one legend for all. */
#pragma once

#include <complex.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "core/arena.h"
#include "core/text.h"

enum { FIGURE_MOST_PANELS = 12, FIGURE_MOST_SERIES = 128, FIGURE_MOST_GUIDES = 16 };

enum series_style {
    SERIES_JOINED,  /* markers with interval bars, joined by lines */
    SERIES_MARKERS, /* the same without the lines */
    SERIES_THIN,    /* a thin line */
    SERIES_DOTS,    /* a cloud of small dots */
    SERIES_STEPS,   /* a histogram's outline */
    SERIES_TILES,   /* filled boxes around x, from low to high, with their labels inside at y */
};

/* The looks of tiles. From the last on, each has a colour of its own. */
enum { TILE_EMPTY, TILE_GREY, TILE_ALARM, TILE_FIRST_COLOUR };

/* A y of NaN under a finite `high` is an upper bound, drawn as an arrow. */
struct figure_sample {
    double x, y, low, high;
    const char *label; /* written above it, or NULL */
};

static inline struct figure_sample figure_point(double complex z)
{
    return (struct figure_sample){creal(z), cimag(z), NAN, NAN};
}

struct series {
    const char *label; /* NULL keeps it out of the legend */
    enum series_style style;
    uint32_t look; /* picks colour, marker and dashes */
    size_t count;
    struct figure_sample *samples;
    double tile_width;
    bool is_overlay; /* the user's own points */
    bool outlined;   /* tiles */
};

/* A dashed line across a panel: a target or a threshold. */
struct guide {
    double at;
    bool vertical;
};

struct scale {
    const char *label;
    double from, to;
    bool logarithmic;
    size_t tick_count; /* of named ticks at 0, 1, 2, ...; 0 for numbers */
    const char *const *ticks;
};

struct panel {
    const char *title; /* or NULL */
    struct scale x, y;
    bool square;
    size_t series_count, guide_count;
    struct series series[FIGURE_MOST_SERIES];
    struct guide guides[FIGURE_MOST_GUIDES];
};

struct figure {
    const char *title, *note; /* or NULL */
    bool stacked;             /* wide panels in one column */
    size_t panel_count;
    struct panel panels[FIGURE_MOST_PANELS];
};

/* A new series with room for `capacity` samples. NULL if the panel or the memory is full. */
struct series *panel_add_series(struct panel *panel, const char *label, enum series_style style,
                                uint32_t look, size_t capacity, struct arena *arena);

/* Ignores a guide that is there already, or one too many. */
void panel_add_guide(struct panel *panel, struct guide guide);

/* Sets both scales' ranges to hold every sample and guide. */
void panel_fit(struct panel *panel);
