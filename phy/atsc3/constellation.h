/* QPSK and the non-uniform constellations (A/322 6.3.4). */
#pragma once

#include "phy/atsc3/ldpc.h"

/* [rate - 2][index]: the first quadrant, as real and imaginary part times 10,000. */
extern const int16_t quadrants_16[LDPC_RATES][4][2];
extern const int16_t quadrants_64[LDPC_RATES][16][2];
extern const int16_t quadrants_256[LDPC_RATES][64][2];

enum { MOST_POINTS = 1 << BICM_MOST_CELL_BITS };

/* By cell word, in which y_0 is the highest bit. y_0 negates the imaginary part and y_1 the real
 * part, so the first quarter of the points is the first quadrant. */
struct constellation {
    uint32_t bits;
    float re[MOST_POINTS], im[MOST_POINTS];
};

void constellation_init(struct constellation *constellation, struct bicm_format format);
