/* Consecutive numbers of a struct split as a vector. */
#pragma once

#include "core/lanes.h"
#include "core/split.h"

LANE_INLINE vcomplex split_load(struct split numbers, size_t index)
{
    return (vcomplex){lane_load(&numbers.re[index]), lane_load(&numbers.im[index])};
}

LANE_INLINE void split_store(struct split numbers, size_t index, vcomplex z)
{
    lane_store(&numbers.re[index], z.re);
    lane_store(&numbers.im[index], z.im);
}

/* No more than `count` of them. */
LANE_INLINE void split_store_some(struct split numbers, size_t index, vcomplex z, size_t count)
{
    lane_store_some(&numbers.re[index], z.re, count);
    lane_store_some(&numbers.im[index], z.im, count);
}
