/* A user's own points, measured or published, on a figure of results. docs/commands.md has the
 * forms that their table may take. */
#pragma once

#include "plots/columns.h"
#include "plots/figure.h"

enum { OVERLAY_MOST_POINTS = 2000 }; /* on a curve */

struct overlay_target {
    struct figure *figure;
    struct figure_names names;
    uint32_t next_look;
    bool is_rate[FIGURE_MOST_PANELS];
    size_t choice_count;
    struct column_choice *choices;
    struct text *notes; /* or NULL: gets a line for each table with anything left out or guessed */
};

/* Each name labels its table's points in the legend. */
bool overlay_tables(struct overlay_target *target, size_t count, const struct csv *tables,
                    const char *const *names, struct arena *arena, struct error *error);
