/* The size and style of a figure. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum figure_style { STYLE_SCREEN, STYLE_IEEE, STYLE_IEEE_WIDE, STYLE_SLIDES };

enum legend_place {
    LEGEND_BELOW,
    LEGEND_ABOVE,
    LEGEND_RIGHT,
    LEGEND_NONE,
    LEGEND_TOP_LEFT, /* these four lie inside the first panel */
    LEGEND_TOP_RIGHT,
    LEGEND_BOTTOM_LEFT,
    LEGEND_BOTTOM_RIGHT,
};

/* Zeros leave each choice to the style. */
struct page {
    enum figure_style style;
    double width_in, height_in;
    int32_t columns;
    enum legend_place legend;
};

/* A journal sets the caption itself, and may print in greyscale. */
static inline bool page_is_for_print(const struct page *page)
{
    return page->style == STYLE_IEEE || page->style == STYLE_IEEE_WIDE;
}
