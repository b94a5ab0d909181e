/* Colours, markers and dashes. */
#pragma once

#include "plots/figure.h"

enum { PEN_BLACK = 0x000000, PEN_GREY = 0x505050, PEN_WHITE = 0xFFFFFF };

/* For the step of something without an order. */
uint32_t distinct_colour(const struct page *page, size_t step);

/* From dark at a share of 0 to light at 1, so that the order survives in greyscale. */
uint32_t ordered_colour(double share);

/* For a series that is told from all others by its pen alone. */
struct pen distinct_pen(const struct page *page, size_t step);

struct pen pen_of(const struct page *page, const struct series *series);

/* gnuplot's point type. */
int pen_point_type(struct pen pen);

/* The lengths of dashes and gaps in turn, in widths of the line. Ends with 0, at once if solid. */
const double *pen_dashes(struct pen pen);
