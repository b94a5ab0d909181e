/* Runs the filters of phy/atsc3/estimator.h on one antenna, with vectors along frequency. */
#pragma once

#include "core/split_lanes.h"
#include "phy/atsc3/estimator.h"

/* A received grid is signal + amplitude noise. */
struct noisy_grid {
    struct split signal, noise;
    float amplitude;
};

/* pilots[symbol][column_stride]: each scattered pilot over what was sent. The other columns must
 * hold zeros, and keep them. */
void estimator_take_pilots(const struct estimator *estimator, struct noisy_grid received,
                           struct split pilots) PER_ISA(estimator_take_pilots);

/* response[carrier] of one symbol. `columns` is scratch memory for one row of the pilots. */
void estimator_run(const struct estimator *estimator, struct split pilots, uint32_t symbol,
                   struct split columns, struct split response) PER_ISA(estimator_run);
