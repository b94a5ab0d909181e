/* Soft bits of a constellation that does not separate into I and Q.
 *
 * Each is the logarithm of a ratio of sums over all points. Taking only the likeliest point of each
 * sum would lose much at the low code rates, where the noise covers many points. */
#pragma once

#include "phy/modem/demapper_lanes.h"

/* A float's bits, read as a number, are its logarithm in these units, to within 0.06 nat. That is
 * as fine as a decoder can use, and makes exp and ln one conversion each. */
#define BITS_PER_NAT (0x1p23F / (float)M_LN2)

/* For x up to 0, in those units. */
LANE_INLINE vfloat rough_exp(vfloat x)
{
    /* The bits of 2^100. Sums then stay normal and finite. */
    const float top = 227 * 0x1p23F;
    return (vfloat) __builtin_convertvector(lane_max(x + top, lane_splat(0x1p23F)), vint);
}

LANE_INLINE vfloat rough_log_ratio(vfloat a, vfloat b)
{
    return lane_to_float((vint)a - (vint)b) * (1 / BITS_PER_NAT);
}

/* Past 50 dB nothing is in doubt, and rounding would matter. */
#define MOST_SUMMED_SNR 1e5F

/* From the likelihoods of 2^bits points. Each bit folds them in half. */
LANE_INLINE void fold_sums(vfloat *sums, uint32_t bits, vfloat *ratios)
{
    for (uint32_t bit = 0, half = (1U << bits) / 2; bit < bits; bit++, half /= 2) {
        vfloat zeros = {0};
        vfloat ones = {0};
        for (uint32_t i = 0; i < half; i++) {
            zeros += sums[i];
            ones += sums[half + i];
            sums[i] += sums[half + i];
        }
        ratios[bit] = rough_log_ratio(zeros, ones);
    }
}

/* ratios[i] is ln(P(0) / P(1)) of bit i, for any table, with an SNR for I and one for Q. `bits` is
 * the table's. */
LANE_INLINE void summed_ratios(const struct constellation *points, uint32_t bits, vcomplex y,
                               vcomplex snr, vfloat *ratios)
{
    const vfloat most = lane_splat(MOST_SUMMED_SNR);
    const vcomplex weight = {lane_min(snr.re, most), lane_min(snr.im, most)};
    vfloat sums[MOST_POINTS];
    const vfloat least = point_distances(points, bits, y, weight, sums);
    for (uint32_t i = 0; i < 1U << bits; i++)
        sums[i] = rough_exp((least - sums[i]) * BITS_PER_NAT);
    fold_sums(sums, bits, ratios);
}

/* The same for SHAPE_QUADRANTS, which with two bits is QPSK. */
LANE_INLINE void quadrant_ratios(const struct constellation *points, uint32_t bits, vcomplex y,
                                 vfloat snr, vfloat *ratios)
{
    snr = lane_min(snr, lane_splat(MOST_SUMMED_SNR));
    if (bits == 2) {
        ratios[0] = y.im * snr * (float)(2 * M_SQRT2);
        ratios[1] = y.re * snr * (float)(2 * M_SQRT2);
        return;
    }
    /* By symmetry y may lie in the first quadrant, where its nearest point then is. */
    const uint32_t quarter = 1U << (bits - 2);
    const vfloat weight = snr * BITS_PER_NAT;
    const vcomplex folded = {lane_abs(y.re), lane_abs(y.im)};
    vfloat sums[MOST_POINTS / 4];
    vfloat least = lane_splat(INFINITY);
    for (uint32_t i = 0; i < quarter; i++) {
        sums[i] = vc_energy((vcomplex){folded.re - points->re[i], folded.im - points->im[i]});
        least = lane_min(least, sums[i]);
    }
    const vcomplex mirror = vc_scale(folded, -4.0F * weight);
    vfloat quadrants[4] = {0};
    for (uint32_t i = 0; i < quarter; i++) {
        const vfloat near = (least - sums[i]) * weight;
        const vfloat left = lane_fma(mirror.re, lane_splat(points->re[i]), near);
        const vfloat terms[4] = {rough_exp(near), rough_exp(left),
                                 rough_exp(lane_fma(mirror.im, lane_splat(points->im[i]), near)),
                                 rough_exp(lane_fma(mirror.im, lane_splat(points->im[i]), left))};
#pragma GCC unroll 4
        for (uint32_t j = 0; j < 4; j++)
            quadrants[j] += terms[j];
        sums[i] = (terms[0] + terms[1]) + (terms[2] + terms[3]);
    }
    ratios[0] =
        lane_flip_sign(rough_log_ratio(quadrants[0] + quadrants[1], quadrants[2] + quadrants[3]),
                       lane_sign_bit(y.im));
    ratios[1] =
        lane_flip_sign(rough_log_ratio(quadrants[0] + quadrants[2], quadrants[1] + quadrants[3]),
                       lane_sign_bit(y.re));
    fold_sums(sums, bits - 2, &ratios[2]);
}
