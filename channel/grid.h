/* The grid model: each resource element is multiplied by the channel's response at its own time and
 * frequency. It leaves out all interference between symbols and between subcarriers. */
#pragma once

#include <complex.h>

#include "channel/fading.h"

enum { GRID_TILE = 6 };

/* A rectangle of resource elements, stored as [symbol][subcarrier], a whole number of tiles wide.
 */
struct patch {
    uint32_t first_symbol, symbols, subcarriers;
    double first_hz; /* of its lowest subcarrier, from the carrier */
    double spacing_hz;
};

struct grid_plan {
    const struct fading_plan *fading;
    struct patch patch;
    float *time_s;           /* [symbol] */
    float *frequency_hz;     /* [subcarrier] */
    float *weights;          /* [symbol][term] */
    float complex *steering; /* [tile][tap][subcarrier of the tile]: exp(-j 2 pi f delay) */
};

/* symbol_time_s[] holds the middle of every symbol of the trial. False if memory ran out. */
bool grid_plan_init(struct grid_plan *plan, const struct fading_plan *fading,
                    const struct patch *patch, const double *symbol_time_s, struct arena *arena);
