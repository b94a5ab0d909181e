/* Max-log soft bits, ln(P(0) / P(1)), for the labels of mapper_lanes.h. */
#pragma once

#include "phy/modem/constellation.h"
#include "phy/modem/mapper_lanes.h"

/* An SNR beyond which neighbouring points are already certain. Holding the ratios there keeps them
 * in a decoder's range, in their right proportions, however clean the signal is. */
LANE_INLINE vfloat demapper_limit(enum modulation modulation, vfloat snr)
{
    const uint32_t bits = modulation_bits(modulation);
    return lane_min(snr, lane_splat(8.0F * qam_power(bits < 2 ? 2 : bits)));
}

/* ratios[0], [2], [4], ... of one axis on the odd integers. Each bit folds the axis once more. */
LANE_INLINE void qam_axis_ratios(vfloat level, vfloat weight, uint32_t axis_bits, vfloat *ratios)
{
#pragma GCC unroll 4
    for (uint32_t bit = 0; bit < axis_bits; bit++) {
        const uint32_t side = 1U << (axis_bits - 1 - bit); /* levels on each side of the boundary */
        const vfloat distance = lane_abs(level);
        vfloat sum = distance;
#pragma GCC unroll 8
        for (uint32_t beyond = 1; beyond < side; beyond++)
            sum += lane_max(distance - 2.0F * (float)beyond, (vfloat){0});
        ratios[2 * (size_t)bit] = lane_flip_sign(sum * weight, lane_sign_bit(level));
        level = (float)side - distance;
    }
}

/* For BPSK and square QAM: y is the sent point plus noise of power 1 / snr. */
LANE_INLINE void modulation_ratios(enum modulation modulation, vcomplex y, vfloat snr,
                                   vfloat *ratios)
{
    const uint32_t bits = modulation_bits(modulation);
    if (modulation == MODULATION_BPSK) {
        ratios[0] = (y.re + y.im) * snr * (float)(2 * M_SQRT2);
        return;
    }
    const float scale = sqrtf(qam_power(bits));
    const vfloat weight = snr * (4.0F / qam_power(bits));
    qam_axis_ratios(y.re * scale, weight, bits / 2, ratios);
    qam_axis_ratios(y.im * scale, weight, bits / 2, ratios + 1);
}

/* The squared distance from a point of the table, with a weight for I and one for Q. */
LANE_INLINE vfloat point_distance(const struct constellation *table, uint32_t point, vcomplex y,
                                  vcomplex weight)
{
    const vcomplex miss = {y.re - table->re[point], y.im - table->im[point]};
    return lane_fma(miss.re * weight.re, miss.re, miss.im * weight.im * miss.im);
}

/* Fills distances[point], and gives the least. `bits` is the table's. */
LANE_INLINE vfloat point_distances(const struct constellation *table, uint32_t bits, vcomplex y,
                                   vcomplex weight, vfloat *distances)
{
    vfloat least = lane_splat(INFINITY);
    for (uint32_t i = 0; i < 1U << bits; i++) {
        distances[i] = point_distance(table, i, y, weight);
        least = lane_min(least, distances[i]);
    }
    return least;
}

/* For any table, with an SNR for I and one for Q. Each bit folds the table in half. */
LANE_INLINE void searched_ratios(const struct constellation *table, uint32_t bits, vcomplex y,
                                 vcomplex snr, vfloat *ratios)
{
    vfloat distances[MOST_POINTS];
    point_distances(table, bits, y, snr, distances);
    for (uint32_t bit = 0, half = (1U << bits) / 2; bit < bits; bit++, half /= 2) {
        vfloat zeros = lane_splat(INFINITY);
        vfloat ones = zeros;
        for (uint32_t i = 0; i < half; i++) {
            zeros = lane_min(zeros, distances[i]);
            ones = lane_min(ones, distances[half + i]);
            distances[i] = lane_min(distances[i], distances[half + i]);
        }
        ratios[bit] = ones - zeros;
    }
}
