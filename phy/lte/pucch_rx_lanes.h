/* The PUCCH format 1/1a/1b receivers.
 *
 * The front end is linear, so the signal and the unit noise pass through it apart, once. What the
 * decisions rest on is then a quadratic in the noise amplitude, and each SNR costs a few
 * operations. Grids are [symbol][subcarrier] over the whole subframe. */
#pragma once

#include "phy/lte/pucch_filters.h"
#include "phy/lte/pucch_tx_lanes.h"

/* c[0] + c[1] a + c[2] a^2, for a noise amplitude a */
struct noise_quadratic {
    vfloat c[3];
};

/* One antenna's resource block with the cell's sequence and each cover taken off.
 * White noise keeps its power. */
struct pucch_bank {
    vcomplex sums[LTE_SLOTS][PUCCH_MOST_COVERS][PUCCH_PARTS][LTE_RB_SUBCARRIERS];
};

/* One antenna's resource block. Each pair is the signal, then the unit noise. */
struct pucch_antenna {
    const vcomplex *grids[2];
    struct pucch_bank *banks[2];
};

/* Where a resource block's energy lies, over all antennas. What no user's cover holds is noise. */
struct pucch_census {
    struct noise_quadratic total, on_cover[LTE_SLOTS][PUCCH_MOST_COVERS];
    float dimensions, cover_dimensions;
};

/* One user's, summed over antennas and slots. Start from zeros. */
struct pucch_statistics {
    struct pucch_products {
        struct noise_quadratic z_re, z_im; /* conj(reference) data */
        struct noise_quadratic energy[PUCCH_PARTS];
    } of[PUCCH_LEVELS][PUCCH_HYPOTHESES];
    struct noise_quadratic total, unused, own_covers; /* energies per dimension; see the census */
};

struct pucch_reading {
    vcomplex q;    /* the estimate of d(0) */
    vfloat energy; /* over the noise; near 1 when there is nothing else */
};

/* Fills the banks for the cover of one resource in one slot. That serves all users of the cover. */
void pucch_despread(const struct pucch_resource *resource, uint32_t slot, const vcomplex *sequence,
                    struct pucch_antenna antenna) PER_ISA(pucch_despread);

/* Adds one antenna, whose banks are filled for the covers in used[slot] (one bit each). */
void pucch_take_census(struct pucch_antenna antenna, size_t elements,
                       const uint32_t used[LTE_SLOTS], struct pucch_census *census)
    PER_ISA(pucch_take_census);

/* Adds one antenna. `turn` is the user's payload for d(0) = 1, which holds its rotation. */
void pucch_observe(const struct pucch_resource *resource, const struct pucch_filters *filters,
                   const struct pucch_payload *turn, struct pucch_antenna antenna,
                   struct pucch_statistics *statistics) PER_ISA(pucch_observe);

/* For the windowed receiver, once all antennas are in the census. */
void pucch_observe_census(const struct pucch_resource *resource, const struct pucch_census *census,
                          struct pucch_statistics *statistics) PER_ISA(pucch_observe_census);

/* Maximum-ratio combining of the data symbols with the true channel. */
struct pucch_combining {
    vcomplex signal, noise;
    vfloat gain;
};

/* Adds one antenna. `expected` is what the user's d(0) = 1 would give there. */
void pucch_combine(uint32_t slot_symbols, const vcomplex *expected, struct pucch_antenna antenna,
                   struct pucch_combining *sum) PER_ISA(pucch_combine);

/* What a receiver knows beside the statistics. */
struct pucch_reader {
    const struct pucch_filters *filters;
    enum pucch_alphabet alphabet;
    uint32_t antennas, slot_symbols;
};

/* The matched receiver knows the noise power. */
struct pucch_reading pucch_read_matched(const struct pucch_reader *reader,
                                        const struct pucch_statistics *statistics,
                                        float noise_amplitude) PER_ISA(pucch_read_matched);

/* The windowed receiver uses the amplitude only to form the received signal. */
struct pucch_reading pucch_read_windowed(const struct pucch_reader *reader,
                                         const struct pucch_statistics *statistics,
                                         float noise_amplitude) PER_ISA(pucch_read_windowed);

/* The bits of the constellation point nearest to q. */
LANE_INLINE vuint pucch_nearest_bits(enum pucch_format format, vcomplex q)
{
    if (format == PUCCH_FORMAT_1)
        return (vuint)lane_splat_int(1);
    if (format == PUCCH_FORMAT_1A)
        return lane_sign_bit(q.re);
    return lane_sign_bit(q.re - q.im) | lane_sign_bit(q.re + q.im) << 1;
}

/* The sine of q's angle from the nearest direction that a turned neighbour's leak would give it:
 * the imaginary axis, or for format 1b the diagonals. */
LANE_INLINE vfloat pucch_off_axis(enum pucch_format format, vcomplex q)
{
    const vfloat across =
        format == PUCCH_FORMAT_1B ? (lane_abs(q.re) - lane_abs(q.im)) * (float)M_SQRT1_2 : q.re;
    return lane_abs(across) / lane_sqrt(vc_energy(q) + 1e-37F);
}
