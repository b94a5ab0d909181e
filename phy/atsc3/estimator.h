/* The design of the filters of receivers/wiener_lanes.c: one along time on each carrier that has
 * scattered pilots (a column), then one along frequency. A preamble symbol uses its own pilots
 * alone. */
#pragma once

#include "phy/atsc3/receiver.h"

enum {
    ESTIMATOR_COLUMNS = 32, /* in the frequency filter */
    ESTIMATOR_PILOTS = 8,   /* of one column in the time filter, which so spans 8 dy symbols */
};

struct frequency_filter {
    float complex *weights;        /* [carrier from the first column to the last][column] */
    double distortion, noise_gain; /* its error is the first, plus the second times the noise */
};

struct time_filter {
    uint32_t first, count; /* symbols */
    float *weights;        /* [symbol][column mod OFDM_MOST_DY], with room to load 16 */
};

struct estimator {
    const struct ofdm_grid *grid;
    uint32_t antennas;
    uint32_t column_stride; /* enough for any symbol's columns */
    struct frequency_filter preamble, data;
    struct time_filter *along_time; /* [symbol]; none for a preamble symbol */
    float *error;                   /* [symbol]: the mean squared error to expect */
};

/* A struct estimator for each point, or NULL if memory ran out. */
const void *estimators_create(const struct atsc3_knowledge *known, struct arena *arena);
