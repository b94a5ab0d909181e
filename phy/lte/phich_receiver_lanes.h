/* A batch of one mapping unit at a terminal, and the steps that follow the channel estimate. */
#pragma once

#include "core/lanes.h"
#include "phy/lte/phich_receiver.h"

/* What one antenna gets of a resource-element group. */
struct phich_samples {
    vcomplex elements[REG_ELEMENTS];
    vcomplex pilots[2][PHICH_MOST_PILOTS]; /* [branch], in the order of the view's places */
};

struct phich_response {
    vcomplex of[2][REG_ELEMENTS]; /* [branch] */
};

/* The arrays are [antenna][reg], and the noise has unit power. Unless the receiver declares a
 * linear front end, `signal` has the noise in it, and `noise` is zero. */
struct phich_reception {
    uint32_t branches, antennas;
    const struct phich_samples *signal, *noise;
    const struct phich_response *channel; /* NULL unless the receiver is told it */
    const void *filters[PHICH_REGS][2];   /* [branch] */
};

/* Adds one antenna's matched-filter output, which also undoes the Alamouti code of two branches. */
LANE_INLINE void phich_add_antenna(const struct phich_reception *reception, size_t at,
                                   vfloat noise_amplitude, const struct phich_response *channel,
                                   vcomplex sums[REG_ELEMENTS])
{
    vcomplex received[REG_ELEMENTS];
#pragma GCC unroll 4
    for (size_t i = 0; i < REG_ELEMENTS; i++)
        received[i] = vc_scale_add(reception->noise[at].elements[i], noise_amplitude,
                                   reception->signal[at].elements[i]);
#pragma GCC unroll 4
    for (size_t i = 0; i < REG_ELEMENTS; i++) {
        sums[i] = vc_mul_add(vc_conj(channel->of[0][i]), received[i], sums[i]);
        if (reception->branches == 1)
            continue;
        const vcomplex twin = vc_mul(channel->of[1][i ^ 1U], vc_conj(received[i ^ 1U]));
        sums[i] = i % 2 ? vc_sub(sums[i], twin) : vc_add(sums[i], twin);
    }
}

/* Maximum-ratio combining with an estimate channel[antenna][reg]. */
LANE_INLINE void phich_combine(const struct phich_reception *reception, float noise_amplitude,
                               const struct phich_response *channel, vcomplex chips[PHICH_ELEMENTS])
{
#pragma GCC unroll 12
    for (size_t i = 0; i < PHICH_ELEMENTS; i++)
        chips[i] = (vcomplex){0};
    for (size_t at = 0; at < (size_t)reception->antennas * PHICH_REGS; at++)
        phich_add_antenna(reception, at, lane_splat(noise_amplitude), &channel[at],
                          &chips[at % PHICH_REGS * REG_ELEMENTS]);
}

/* Negative for an ACK. `own` is from phich_spread. */
LANE_INLINE vfloat phich_despread(const vcomplex own[PHICH_ELEMENTS],
                                  const vcomplex chips[PHICH_ELEMENTS])
{
    vfloat sum = {0};
    for (uint32_t i = 0; i < PHICH_ELEMENTS; i++)
        sum = vc_dot_add(own[i], chips[i], sum);
    return sum;
}
