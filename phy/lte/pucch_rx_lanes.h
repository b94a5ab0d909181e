/* The PUCCH format 1/1a/1b receivers.
 *
 * The front end is linear, so the signal and the unit noise pass through it apart, once. What the
 * decisions rest on is then a quadratic in the noise amplitude, and each SNR costs a few
 * operations. Grids are [symbol][subcarrier] over the whole subframe. */
#pragma once

#include "phy/lte/pucch_tx_lanes.h"

/* c[0] + c[1] a + c[2] a^2, for a noise amplitude a */
struct noise_quadratic {
    vfloat c[3];
};

LANE_INLINE vfloat noise_quadratic_at(const struct noise_quadratic *quadratic, float amplitude)
{
    const vfloat a = lane_splat(amplitude);
    return lane_fma(lane_fma(quadratic->c[2], a, quadratic->c[1]), a, quadratic->c[0]);
}

/* Summed over antennas and slots. */
struct pucch_statistics {
    struct noise_quadratic z_re, z_im; /* points in the direction of d(0) */
    struct noise_quadratic energy;     /* despread; unit noise gives each correlator 1 on average */
};

/* One antenna's resource block with the cell's sequence and each cover taken off. */
struct pucch_bank {
    vcomplex sums[LTE_SLOTS][PUCCH_MOST_COVERS][PUCCH_PARTS][LTE_RB_SUBCARRIERS];
};

/* Fills the bank for the cover of one resource in one slot. That serves all users of the cover. */
void pucch_despread(const struct pucch_resource *resource, uint32_t slot, const vcomplex *sequence,
                    const vcomplex *grid, struct pucch_bank *bank) PER_ISA(pucch_despread);

/* Adds one antenna to the statistics of the matched receiver. `turn` is the user's payload for
 * d(0) = 1, which holds its rotation. */
void pucch_observe_matched(const struct pucch_resource *resource, const struct pucch_payload *turn,
                           const struct pucch_bank *signal, const struct pucch_bank *noise,
                           struct pucch_statistics *statistics) PER_ISA(pucch_observe_matched);

/* Adds one antenna to z alone, by maximum-ratio combining of the data symbols. `expected` is what
 * the user's d(0) = 1 would give there. */
void pucch_observe_ideal(uint32_t slot_symbols, const vcomplex *expected, const vcomplex *signal,
                         const vcomplex *noise, struct pucch_statistics *statistics)
    PER_ISA(pucch_observe_ideal);

/* The bits of the constellation point nearest to z. */
LANE_INLINE vuint pucch_nearest_bits(enum pucch_format format, vcomplex z)
{
    if (format == PUCCH_FORMAT_1)
        return (vuint)lane_splat_int(1);
    if (format == PUCCH_FORMAT_1A)
        return lane_sign_bit(z.re);
    return lane_sign_bit(z.re - z.im) | lane_sign_bit(z.re + z.im) << 1;
}
