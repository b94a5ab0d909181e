/* Maximum-ratio combining of a frame's antennas, and the noise that it has to allow for. */
#pragma once

#include "core/iq_arrays_lanes.h"
#include "phy/atsc3/receiver.h"

/* Equalised cells: each is the sent one plus noise of power 1 / snr. */
struct soft_cells {
    struct iq_arrays values;
    float *snr;
};

/* Fills one symbol of equalised[symbol][stride], from estimates[antenna]. Their error adds to the
 * `noise` power. The transmitter's `distortion` also counts as noise, but fades with the signal. */
void equalise_symbol(const struct atsc3_reception *reception, uint32_t symbol,
                     const struct channel_estimate *estimates, float noise, float distortion,
                     struct soft_cells equalised) PER_ISA(equalise_symbol);

/* Sums over pilots of what an estimate leaves unexplained. Start from {0}. */
struct pilot_residuals {
    struct residual_sums {
        double count, pilot_power, residual_power;
    } scattered, continual;
};

void residuals_add(struct pilot_residuals *residuals, const struct atsc3_reception *reception,
                   uint32_t antenna, uint32_t symbol, struct iq_arrays response)
    PER_ISA(residuals_add);

/* The power of the noise plus the estimate's error, on a data cell. */
float residuals_noise(const struct pilot_residuals *residuals) PER_ISA(residuals_noise);
