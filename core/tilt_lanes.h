/* Importance sampling of unit complex Gaussians.
 *
 * A trial draws from one of a few biased laws, chosen at random, of which one is the true law. Its
 * weight is the true density over their mean density. That is unbiased whatever the other laws are,
 * and the weight is at most their number. */
#pragma once

#include "core/lane_math.h"

/* A complex Gaussian law. */
struct tilt {
    vcomplex mean;
    vfloat variance;
};

/* The law of z when that of y = z + offset is multiplied by exp(-(1 / factor - 1) |y|^2). */
LANE_INLINE struct tilt tilt_toward_zero(vcomplex offset, vfloat factor)
{
    return (struct tilt){vc_scale(offset, factor - 1.0F), factor};
}

/* From a draw of the true law to one of the tilted law. */
LANE_INLINE vcomplex tilt_draw(struct tilt tilt, vcomplex z)
{
    return vc_scale_add(z, lane_sqrt(tilt.variance), tilt.mean);
}

/* ln of the tilted density at z over the true one. */
LANE_INLINE vfloat tilt_log_ratio(struct tilt tilt, vcomplex z)
{
    return vc_energy(z) - vc_energy(vc_sub(z, tilt.mean)) / tilt.variance - lane_log(tilt.variance);
}

/* Far under any rate that is reported, and still a normal float. */
#define LEAST_TILT_WEIGHT 1e-36F

/* The weight, from the log ratios of all laws but the true one. */
LANE_INLINE vfloat tilt_weight(const vfloat *log_ratios, size_t count)
{
    vfloat sum = lane_splat(1.0F);
    for (size_t i = 0; i < count; i++)
        sum += lane_exp2(lane_min(lane_max(log_ratios[i], lane_splat(-40.0F)), lane_splat(82.0F)) *
                         (float)M_LOG2E);
    return (float)(count + 1) / sum;
}

LANE_INLINE vfloat tilt_joint_weight(vfloat a, vfloat b)
{
    return lane_max(a, LEAST_TILT_WEIGHT / b) * b;
}

/* Errors are likely in proportion to exp(-c gain), for a c up to the SNR that depends on the
 * receiver. The first three biased laws of the fading take 1, 1/4 and 1/16 of the SNR for c. The
 * others step down from there toward 1, for errors whose cause is not the noise, such as Doppler.
 */
enum { FADE_TILTS = 7, FADE_TILTS_FOR_NOISE = 3 };

LANE_INLINE vfloat fade_tilt(uint32_t law, vfloat snr)
{
    if (law < FADE_TILTS_FOR_NOISE)
        return snr / (float)(1U << 2 * law);
    const float exponent = (float)(FADE_TILTS - law) / (FADE_TILTS - FADE_TILTS_FOR_NOISE + 1);
    return lane_min(snr / 16, lane_exp2(lane_log(lane_max(snr / 16, lane_splat(1.0F))) *
                                        (exponent * (float)M_LOG2E)));
}

/* The c of the law that the random bits choose; 0 for the true one. `count` is 3 or 7. */
LANE_INLINE vfloat chosen_tilt(const vfloat *tilts, uint32_t count, vuint bits)
{
    vfloat chosen = {0};
    for (uint32_t law = 0; law < count; law++)
        chosen = lane_select((bits & count) == law, tilts[law], chosen);
    return chosen;
}
