/* The legend's entries, and their columns. */
#pragma once

#include "plots/layout.h"

struct legend {
    const struct style *style;
    size_t count;
    struct legend_entry *entries;
    double text_width; /* at which a label wraps */
    size_t rows;       /* entries in a column, at most */
    bool parts_groups; /* each group starts a column */
    double width, height;
};

/* With as few rows as fit that width, or with `one_column` in one. False if memory ran out. */
bool legend_plan(struct legend *legend, const struct figure *figure, const struct style *style,
                 double width, bool one_column, struct arena *arena);

void legend_place(const struct legend *legend, double left, double top, struct layout *layout,
                  struct arena *arena);
