/* From labels to points and back (TS 36.211 7.1). Bit i of a label is the symbol's i-th bit.
 *
 * LTE has no 8PSK. Here its first two bits are the signs, as in QAM, and the third moves the point
 * from the real axis toward the imaginary one, which is a Gray labelling.
 *
 * With a constant `modulation` these reduce to a few instructions. */
#pragma once

#include "core/lanes.h"
#include "phy/modem/modulation.h"

/* The odd-integer level that bits 0, 2, 4, ... of the label select. */
LANE_INLINE vfloat qam_level(vuint label, uint32_t axis_bits)
{
    vfloat level = lane_splat(1.0F);
#pragma GCC unroll 4
    for (uint32_t i = 1; i < axis_bits; i++)
        level = (float)(1U << i) - lane_flip_sign(level, label >> 2 * (axis_bits - i));
    return lane_flip_sign(level, label);
}

/* The inverse, for the nearest level. */
LANE_INLINE vuint qam_slice(vfloat level, uint32_t axis_bits)
{
    vuint label = lane_sign_bit(level);
#pragma GCC unroll 4
    for (uint32_t i = 1; i < axis_bits; i++) {
        level = (float)(1U << (axis_bits - i)) - lane_abs(level);
        label |= lane_sign_bit(level) << 2 * i;
    }
    return label;
}

LANE_INLINE vcomplex modulation_map(enum modulation modulation, vuint label)
{
    const uint32_t bits = modulation_bits(modulation);
    if (modulation == MODULATION_BPSK) {
        const vfloat level = lane_flip_sign(lane_splat((float)M_SQRT1_2), label);
        return (vcomplex){level, level};
    }
    if (modulation == MODULATION_8PSK) {
        const vfloat large = lane_splat(0.923879533F); /* cos and sin of pi / 8 */
        const vfloat small = lane_splat(0.382683432F);
        const vmask steep = (label & 4U) != 0;
        return (vcomplex){lane_flip_sign(lane_select(steep, small, large), label),
                          lane_flip_sign(lane_select(steep, large, small), label >> 1)};
    }
    return vc_scale((vcomplex){qam_level(label, bits / 2), qam_level(label >> 1, bits / 2)},
                    lane_splat(1.0F / sqrtf(qam_power(bits))));
}

/* The label of the nearest point. */
LANE_INLINE vuint modulation_slice(enum modulation modulation, vcomplex y)
{
    const uint32_t bits = modulation_bits(modulation);
    if (modulation == MODULATION_BPSK)
        return lane_sign_bit(y.re + y.im);
    if (modulation == MODULATION_8PSK)
        return lane_sign_bit(y.re) | lane_sign_bit(y.im) << 1 |
               lane_sign_bit(lane_abs(y.re) - lane_abs(y.im)) << 2;
    const float scale = sqrtf(qam_power(bits));
    return qam_slice(y.re * scale, bits / 2) | qam_slice(y.im * scale, bits / 2) << 1;
}

/* Calls function(modulation, ...) with a constant, so that each square QAM gets its own loops. */
#define FOR_EACH_QAM(modulation, function, ...)       \
    do {                                              \
        if ((modulation) == MODULATION_QPSK)          \
            function(MODULATION_QPSK, __VA_ARGS__);   \
        else if ((modulation) == MODULATION_16QAM)    \
            function(MODULATION_16QAM, __VA_ARGS__);  \
        else if ((modulation) == MODULATION_64QAM)    \
            function(MODULATION_64QAM, __VA_ARGS__);  \
        else                                          \
            function(MODULATION_256QAM, __VA_ARGS__); \
    } while (0)

/* The same for any modulation. */
#define FOR_EACH_MODULATION(modulation, function, ...)       \
    do {                                                     \
        if ((modulation) == MODULATION_BPSK)                 \
            function(MODULATION_BPSK, __VA_ARGS__);          \
        else if ((modulation) == MODULATION_8PSK)            \
            function(MODULATION_8PSK, __VA_ARGS__);          \
        else                                                 \
            FOR_EACH_QAM(modulation, function, __VA_ARGS__); \
    } while (0)
