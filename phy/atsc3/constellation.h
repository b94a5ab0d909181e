/* QPSK and the non-uniform constellations (A/322 6.3.4). */
#pragma once

#include "phy/atsc3/ldpc.h"
#include "phy/modem/constellation.h"

/* [rate - 2][index]: the first quadrant, as real and imaginary part times 10,000. */
extern const int16_t quadrants_16[LDPC_RATES][4][2];
extern const int16_t quadrants_64[LDPC_RATES][16][2];
extern const int16_t quadrants_256[LDPC_RATES][64][2];

/* A point's index is its cell word, in which y_0 is the highest bit. */
void constellation_init(struct constellation *constellation, struct bicm_format format);
