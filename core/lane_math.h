/* Elementary functions on lanes, good to a few units in the last place.
 *
 * These are short Chebyshev fits without the special cases of a general library. They inline into
 * the noise generator, and give the same bits on every instruction set that has a fused add. */
#pragma once

#include "core/lanes.h"
#include "core/units.h"

/* Coefficients run from the highest power down. */
LANE_INLINE vfloat lane_polynomial(vfloat x, const float *coefficients, size_t count)
{
    vfloat sum = lane_splat(coefficients[0]);
#pragma GCC unroll 16
    for (size_t i = 1; i < count; i++)
        sum = lane_fma(sum, x, lane_splat(coefficients[i]));
    return sum;
}

/* ln x, for positive normal x. */
LANE_INLINE vfloat lane_log(vfloat x)
{
    /* ln(1 + f) / f, for 1 + f between sqrt(1/2) and sqrt(2) */
    static const float fit[] = {0.0874394543F, -0.143773306F, 0.149490955F,
                                -0.16560696F,  0.199569775F,  -0.250021535F,
                                0.333341833F,  -0.49999987F,  1.0F};
    const int32_t root_half = 0x3F3504F3;
    const vint offset = (vint)x - root_half;
    const vfloat f = (vfloat)((offset & 0x7FFFFF) + root_half) - 1.0F;
    return lane_fma(lane_to_float(offset >> 23), lane_splat((float)M_LN2),
                    f * lane_polynomial(f, fit, COUNT_OF(fit)));
}

/* Adding this rounds to a whole number, which then sits in the low bits of the sum. */
#define LANE_ROUNDER 12582912.0F

/* 2^x, clamped to the range of normal floats. */
LANE_INLINE vfloat lane_exp2(vfloat x)
{
    /* Taylor series of 2^f, for |f| <= 1/2 */
    static const float series[] = {1.52527338e-5F, 1.54035304e-4F, 1.33335581e-3F, 9.61812911e-3F,
                                   5.55041087e-2F, 0.240226507F,   0.693147181F,   1.0F};
    x = lane_min(lane_max(x, lane_splat(-125.0F)), lane_splat(126.0F));
    const vfloat shifted = x + LANE_ROUNDER;
    const vfloat power = lane_polynomial(x - (shifted - LANE_ROUNDER), series, COUNT_OF(series));
    return (vfloat)((vuint)power + ((vuint)shifted << 23));
}

LANE_INLINE vfloat lane_db_to_amplitude(vfloat db)
{
    return lane_exp2(db * (float)(M_LN10 / M_LN2 / 20.0));
}

/* radius exp(j 2 pi turns), for |turns| below 2^20. */
LANE_INLINE vcomplex lane_polar(vfloat radius, vfloat turns)
{
    /* sin(2 pi t) / t and cos(2 pi t) as polynomials in t^2, for |t| <= 1/4 */
    static const float sine[] = {39.7607221F, -76.5812846F, 81.6024807F, -41.3416807F, 6.28318528F};
    static const float cosine[] = {-25.2185605F, 60.179088F,   -85.4553594F,
                                   64.9393827F,  -19.7392088F, 1.0F};
    const vfloat half_turns = lane_fma(turns, lane_splat(2.0F), lane_splat(LANE_ROUNDER));
    const vfloat t = lane_fma(half_turns - LANE_ROUNDER, lane_splat(-0.5F), turns);
    const vfloat signed_radius = lane_flip_sign(radius, (vuint)half_turns);
    return (vcomplex){signed_radius * lane_polynomial(t * t, cosine, COUNT_OF(cosine)),
                      signed_radius * t * lane_polynomial(t * t, sine, COUNT_OF(sine))};
}

LANE_INLINE vcomplex lane_phasor(vfloat turns)
{
    return lane_polar(lane_splat(1.0F), turns);
}
