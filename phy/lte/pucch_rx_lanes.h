/* The PUCCH format 1/1a/1b receivers.
 *
 * The front end is linear, so the signal and the unit noise pass through it apart, once. What the
 * decisions rest on is then a quadratic in the noise amplitude, and each SNR costs a few operations.
 * Grids are [symbol][subcarrier] over the whole subframe. */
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

/* One antenna's resource block, after pucch_descramble. */
struct pucch_antenna {
    const vcomplex *signal, *noise;
};

/* Takes the cell's sequence off a grid, in place. This serves all users of the resource block. */
void pucch_descramble(const vcomplex *sequence, size_t elements, vcomplex *grid)
    PER_ISA(pucch_descramble);

/* Adds one antenna to the statistics of the matched receiver. `turn` is the user's payload for
 * d(0) = 1, which holds its rotation. */
void pucch_observe_matched(const struct pucch_resource *resource, const struct pucch_payload *turn,
                           struct pucch_antenna antenna, struct pucch_statistics *statistics)
    PER_ISA(pucch_observe_matched);

/* Adds one antenna to z alone, by maximum-ratio combining of the data symbols. `expected` is what
 * the user's d(0) = 1 would give there, descrambled. */
void pucch_observe_ideal(uint32_t slot_symbols, const vcomplex *expected,
                         struct pucch_antenna antenna, struct pucch_statistics *statistics)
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
