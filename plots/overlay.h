/* A user's own points, measured or published, on a figure of results. docs/commands.md has the
 * forms that their table may take. */
#pragma once

#include "plots/figure.h"
#include "results/csv.h"
#include "results/results.h"

enum { OVERLAY_MOST_POINTS = 2000 }; /* on a curve */

struct overlay_target {
    struct figure *figure;
    const char *axis;           /* the horizontal one's name */
    const char *const *metrics; /* [panel] */
    uint32_t next_look;
    bool is_rate[FIGURE_MOST_PANELS];
    size_t study_count;
    const struct results *studies; /* whose other metrics are not to be taken for the figure's */
};

/* `name` labels the points in the legend. */
bool overlay_points(struct overlay_target *target, const struct csv *csv, const char *name,
                    struct arena *arena, struct error *error);
