/* Consecutive numbers of a struct iq_arrays as a vector. */
#pragma once

#include "core/iq_arrays.h"
#include "core/lanes.h"

LANE_INLINE vcomplex iq_load(struct iq_arrays numbers, size_t index)
{
    return (vcomplex){lane_load(&numbers.re[index]), lane_load(&numbers.im[index])};
}

LANE_INLINE void iq_store(struct iq_arrays numbers, size_t index, vcomplex z)
{
    lane_store(&numbers.re[index], z.re);
    lane_store(&numbers.im[index], z.im);
}

/* No more than `count` of them. */
LANE_INLINE void iq_store_some(struct iq_arrays numbers, size_t index, vcomplex z, size_t count)
{
    lane_store_some(&numbers.re[index], z.re, count);
    lane_store_some(&numbers.im[index], z.im, count);
}
