/* The channel from the pilots: a Wiener filter along time on each carrier that has scattered
 * pilots (a column), then one along frequency. A preamble symbol uses its own pilots alone. */
#pragma once

#include "phy/atsc3/ofdm_grid.h"

enum {
    ESTIMATOR_MOST_CLUSTERS = 16,
    ESTIMATOR_COLUMNS = 32, /* in the frequency filter */
    ESTIMATOR_PILOTS = 8,   /* of one column in the time filter, which so spans 8 dy symbols */
};

/* What the receiver assumes: the classical Doppler spectrum, and power spread evenly over each of
 * some spans of delay. It does not know the taps. */
struct channel_prior {
    double doppler_hz;
    uint32_t cluster_count;
    struct delay_cluster {
        double from_s, to_s, power;
    } clusters[ESTIMATOR_MOST_CLUSTERS];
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
    uint32_t column_stride; /* enough for any symbol's columns */
    struct frequency_filter preamble, data;
    struct time_filter *along_time; /* [symbol]; none for a preamble symbol */
    float *error;                   /* [symbol]: the mean squared error to expect */
};

/* `noise` is the power of noise and interference on a carrier. False if memory ran out. */
bool estimator_init(struct estimator *estimator, const struct ofdm_grid *grid,
                    const struct channel_prior *prior, double noise, struct arena *arena);
