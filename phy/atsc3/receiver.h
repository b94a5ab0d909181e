/* What the receivers of an ATSC 3.0 frame have in common. Each is a file of receivers/. One in
 * vector code estimates the channel; equaliser_lanes.h and layers_lanes.h do the rest. */
#pragma once

#include "phy/atsc3/ofdm_grid.h"
#include "phy/receiver.h"

extern const struct part_entry atsc3_receivers[]; /* of struct receiver */

enum { PRIOR_MOST_CLUSTERS = 16 };

/* The channel's statistics, without its taps: the classical Doppler spectrum, and power spread
 * evenly over each of some spans of delay. */
struct channel_prior {
    double doppler_hz;
    uint32_t cluster_count;
    struct delay_cluster {
        double from_s, to_s, power;
    } clusters[PRIOR_MOST_CLUSTERS];
};

/* What a receiver knows before any trial. The genie's parts are NULL unless it is told them. */
struct atsc3_knowledge {
    const struct ofdm_grid *grid;
    uint32_t antennas;
    size_t point_count;
    const struct value *options;
    const struct channel_prior *prior; /* delay_clusters and doppler */
    const double *noise;               /* [point]: noise_variance plus interference */
};

/* The antennas have signal + amplitude noise, as [antenna][symbol][stride]. That sum is never
 * stored, to save a pass over the frame, but a receiver uses nothing else of the three. */
struct atsc3_reception {
    const struct ofdm_grid *grid;
    uint32_t antennas;
    size_t point;
    struct iq_arrays signal, noise;
    float amplitude;
    struct iq_arrays channel; /* of the same shape; NULL unless the receiver is told it */
};

static inline size_t reception_row(const struct atsc3_reception *reception, size_t antenna,
                                   size_t symbol)
{
    return (antenna * reception->grid->symbols + symbol) * reception->grid->stride;
}

static inline float complex reception_at(const struct atsc3_reception *reception, size_t place)
{
    return iq_get(reception->signal, place) +
           reception->amplitude * iq_get(reception->noise, place);
}

struct channel_estimate {
    struct iq_arrays response; /* [stride] */
    float error;               /* the mean squared error to expect */
};

/* The `stages` of a receiver. Only `estimate` is required. */
struct atsc3_stages {
    /* Both give NULL if memory ran out. */
    const void *(*plan)(const struct atsc3_knowledge *known, struct arena *arena);
    void *(*workspace)(const void *plan, struct arena *arena);

    /* Once for each reception, before its estimates. */
    void (*begin)(void *workspace, const struct atsc3_reception *reception);

    /* Of one symbol. It is valid until the next one on that antenna. */
    struct channel_estimate (*estimate)(void *workspace, const struct atsc3_reception *reception,
                                        uint32_t antenna, uint32_t symbol);

    /* On AWGN its errors add no more variance than if this many FEC blocks failed together. 0 if
     * that is not known. */
    uint32_t burst_blocks;
};
