/* A batch at a PUCCH receiver in vector code. Grids are [symbol][subcarrier] over the subframe. */
#pragma once

#include "phy/lte/pucch_receiver.h"
#include "phy/lte/pucch_tx_lanes.h"

/* At each point the antennas have signal + noise_amplitudes[point] * noise. Unless the receiver
 * declares a linear front end, there is one point, `signal` is that sum, and `noise` is zero. */
struct pucch_reception {
    const vcomplex *signal, *noise; /* [block][antenna][element] */
    size_t point_count;
    const float *noise_amplitudes;

    const vcomplex *sequence;              /* the own cell's, [element] */
    const struct pucch_payload *rotations; /* [user]: the payload for d(0) = 1 */
    uint32_t first_user, end_user;         /* those to read */

    /* NULL unless the receiver is told the channel: what a user's d(0) = 1 would give at the
     * antennas, as [antenna][element]. It is valid until the next call. */
    const vcomplex *(*expected)(const void *genie, uint32_t user);
    const void *genie;
};

struct pucch_reading {
    vcomplex q;    /* the estimate of d(0) */
    vfloat energy; /* the DTX statistic; of the built-in receivers, an energy over the noise */
};

/* Maximum-ratio combining of a resource block's data symbols, into the q of each point's reading.
 */
void pucch_combine(const struct pucch_allocation *allocation,
                   const struct pucch_reception *reception, uint32_t user, const vcomplex *expected,
                   struct pucch_reading *readings) PER_ISA(pucch_combine);

/* The bits of the constellation point nearest to q. */
LANE_INLINE vuint pucch_nearest_bits(enum pucch_format format, vcomplex q)
{
    if (format == PUCCH_FORMAT_1)
        return (vuint)lane_splat_int(1);
    if (format == PUCCH_FORMAT_1A)
        return lane_sign_bit(q.re);
    return lane_sign_bit(q.re - q.im) | lane_sign_bit(q.re + q.im) << 1;
}

/* The reverse: a q from soft bits that are positive for 0. */
LANE_INLINE vcomplex pucch_soft_symbol(enum pucch_format format, const vfloat soft[2])
{
    return format == PUCCH_FORMAT_1B
               ? (vcomplex){0.5F * (soft[1] + soft[0]), 0.5F * (soft[1] - soft[0])}
               : (vcomplex){soft[0], {0}};
}
