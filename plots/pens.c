#include "plots/pens.h"

#include "core/units.h"

enum { DASHES = 5 };

uint32_t distinct_colour(const struct page *page, size_t step)
{
    /* Okabe and Ito's colours stay apart under colour blindness. For print they are in an order,
     * and one of them darker, so that the first ones differ in lightness too. */
    static const uint32_t on_screen[] = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                         0x000000, 0xE69F00, 0x56B4E9};
    static const uint32_t in_print[] = {0x000000, 0xD55E00, 0x6CBCEC, 0x004C99,
                                        0x009E73, 0xE69F00, 0xCC79A7};
    return (page_is_for_print(page) ? in_print : on_screen)[step % COUNT_OF(on_screen)];
}

static uint32_t rgb_of(double red, double green, double blue)
{
    return (uint32_t)lround(red) << 16 | (uint32_t)lround(green) << 8 | (uint32_t)lround(blue);
}

uint32_t ordered_colour(double share)
{
    /* Six stops of the colour map viridis. */
    static const double stops[][3] = {{68, 1, 84},    {65, 68, 135},  {42, 120, 142},
                                      {34, 168, 132}, {122, 209, 81}, {253, 231, 37}};
    const size_t last = COUNT_OF(stops) - 1;
    const double place = fmin(fmax(share, 0), 1) * (double)last;
    const size_t first = MIN((size_t)place, last - 1);
    double mixed[3];
    for (size_t i = 0; i < 3; i++)
        mixed[i] =
            stops[first][i] + (stops[first + 1][i] - stops[first][i]) * (place - (double)first);
    return rgb_of(mixed[0], mixed[1], mixed[2]);
}

struct pen distinct_pen(const struct page *page, size_t step)
{
    /* On a screen the dashes change only once the colours are used up. */
    return (struct pen){distinct_colour(page, step), (uint32_t)step,
                        (uint32_t)(page_is_for_print(page) ? step : step / 7)};
}

/* Empty, grey and alarm; tints light enough for labels; then hues that step by the golden angle. */
static uint32_t tile_colour(uint32_t look)
{
    static const uint32_t first[] = {0xF2F2F2, 0x909090, 0xC00000, 0x7FB8E0, 0xF0A070,
                                     0x70CCB0, 0xE2B0CC, 0xF0E442, 0xB0A0E8, 0xC8E8F8};
    if (look < COUNT_OF(first))
        return first[look];
    const double mean = 205 - 40.0 * (look % 2);
    const double swing = 30 + 10.0 * (look % 3);
    double parts[3];
    for (size_t i = 0; i < 3; i++)
        parts[i] = mean + swing * creal(phasor(look * 0.381966 - (double)i / 3));
    return rgb_of(parts[0], parts[1], parts[2]);
}

struct pen pen_of(const struct page *page, const struct series *series)
{
    if (series->has_pen)
        return series->pen;
    return series->style == SERIES_TILES ? (struct pen){tile_colour(series->look)}
                                         : distinct_pen(page, series->look);
}

int pen_point_type(struct pen pen)
{
    static const int types[] = {7, 5, 9, 13, 11, 6, 4, 8};
    const int type = types[pen.marker % COUNT_OF(types)];
    /* The even type before a filled one is its outline, which leaves room for the marker on top. */
    return pen.curves_on_top ? type - type % 2 : type;
}

const double *pen_dashes(struct pen pen)
{
    static const double patterns[DASHES][7] = {
        {0}, {5, 3}, {1, 2.2}, {6, 2.4, 1, 2.4}, {9, 2.4, 1, 2.4, 1, 2.4}};
    return patterns[pen.dashes % DASHES];
}
