/* A constellation is a table of points and labels. constellation_lanes.h maps and demaps it. */
#pragma once

#include <complex.h>
#include <stdbool.h>

#include "phy/modem/modulation.h"

enum { MOST_SYMBOL_BITS = 8, MOST_POINTS = 1 << MOST_SYMBOL_BITS };

/* What a table may declare of itself, for quicker code than a search of all points. That code takes
 * I and Q to have met the same gain. */
enum constellation_shape {
    SHAPE_ANY,
    SHAPE_MODULATION, /* the points of `modulation`, for mapper_lanes.h */
    SHAPE_QUADRANTS,  /* the first bit negates the imaginary part, and the second the real part */
};

struct constellation {
    uint32_t bits;

    /* Of unit mean power, in the order of their bits read as a number with the first bit highest.
     */
    float re[MOST_POINTS], im[MOST_POINTS];
    /* Bit i of a label is the symbol's i-th bit. The same table gives a label's point. */
    uint8_t labels[MOST_POINTS];

    enum constellation_shape shape;
    enum modulation modulation;
    bool summed;    /* soft bits are sums over all points, and not max-log */
    float most_snr; /* soft bits take a higher mean SNR for this one */
};

/* A table of any shape, whose points the caller then fills in. */
void constellation_start(struct constellation *table, uint32_t bits);

void constellation_of_modulation(struct constellation *table, enum modulation modulation);

/* Multiplies all points by the phasor. The table then has any shape, so I and Q may fade apart. */
void constellation_rotate(struct constellation *table, float complex phasor);
