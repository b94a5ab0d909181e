/* The PUSCH's practical channel estimator. It knows only the reference signals.
 * docs/pusch.md gives the method. */
#pragma once

#include "phy/lte/layer_filter_lanes.h"

/* Grids are [antenna][symbol][subcarrier]. What was received is signal + amplitude noise. */
struct pusch_reception {
    uint32_t antennas, layers;
    const vcomplex *signal, *noise;
    float noise_amplitude;
};

struct pusch_estimator {
    struct layer_filter filter;
    vcomplex *residual; /* [antenna][slot][subcarrier] */

    struct layer_estimate layers[LTE_MOST_LAYERS];
    vfloat noise_power;
    vfloat
        disturbance; /* for the equaliser: with several layers, the estimates' errors add to it */
};

/* False if memory ran out. */
bool pusch_estimator_init(struct pusch_estimator *estimator, const struct pusch_format *format,
                          uint32_t antennas, uint32_t most_layers, struct arena *arena)
    PER_ISA(pusch_estimator_init);

/* For the layers with those shifts and covers, and so references[layer][slot][subcarrier]. */
void pusch_estimate(struct pusch_estimator *estimator, const struct pusch_reception *reception,
                    const struct dmrs_layer *layers, const vcomplex *const *references)
    PER_ISA(pusch_estimate);

/* channel[antenna][12] of one layer at one SC-FDMA symbol, from subcarrier `first`. */
void pusch_estimate_at(const struct pusch_estimator *estimator, uint32_t antennas, uint32_t layer,
                       uint32_t symbol, size_t first, vcomplex *channel) PER_ISA(pusch_estimate_at);
