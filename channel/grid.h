/* The grid model: each resource element is multiplied by the channel's response at its own time and
 * frequency. It leaves out all interference between symbols and between subcarriers. */
#pragma once

#include <complex.h>

#include "channel/fading.h"
#include "channel/patch.h"

enum { GRID_TILE = 6 };

struct grid_plan {
    const struct fading_plan *fading;
    struct patch patch;
    double spacing_hz;
    float *time_s;           /* [symbol] */
    float *frequency_hz;     /* [subcarrier] */
    float *weights;          /* [symbol][term] */
    float complex *steering; /* [tile][tap][subcarrier of the tile]: exp(-j 2 pi f delay) */
};

/* The patch is a whole number of tiles wide. False if memory ran out. */
bool grid_plan_init(struct grid_plan *plan, const struct fading_plan *fading,
                    const struct numerology *numerology, const struct patch *patch,
                    struct arena *arena);
