#pragma once

#include "plots/figure.h"

/* Adds the share of the values in each bin across the panel's x range, on a logarithmic y axis that
 * grows to hold it. Values outside the range count toward the whole only. */
void histogram_add(struct panel *panel, const double *values, size_t count, uint32_t look,
                   struct arena *arena);
