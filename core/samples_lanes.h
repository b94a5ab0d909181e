/* Vectors along time: consecutive complex samples of one trial, as re, im, re, im, ... */
#pragma once

#include "core/lanes.h"

enum { VECTOR_SAMPLES = LANES / 2 };

LANE_INLINE vfloat samples_load(const float complex *from)
{
    return lane_load((const float *)from);
}

LANE_INLINE void samples_store(float complex *to, vfloat samples)
{
    lane_store((float *)to, samples);
}

/* 0, 0, 1, 1, ...: each float's sample. */
LANE_INLINE vfloat samples_positions(void)
{
    return lane_to_float(lane_indices() >> 1);
}

LANE_INLINE vfloat samples_times_j(vfloat samples)
{
    const vpair swapped = (vpair)samples << 32 | (vpair)samples >> 32;
    return (vfloat)(swapped ^ 0x80000000U);
}

/* Each sample times a factor whose parts are both given twice over. */
LANE_INLINE vfloat samples_turn(vfloat samples, vcomplex factors)
{
    return lane_fma(samples_times_j(samples), factors.im, samples * factors.re);
}

/* C's own product checks for infinities, at several times the cost. */
LANE_INLINE float complex complex_product(float complex a, float complex b)
{
    return __builtin_complex(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                             crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}
