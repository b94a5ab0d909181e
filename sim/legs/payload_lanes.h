/* Random payloads for the coded links, which take a pair of batches at a time. */
#pragma once

#include "core/units.h"
#include "sim/legs/batch_lanes.h"

LANE_INLINE void draw_payload(struct batch pair, uint32_t user, size_t count, slice *bits)
{
    for (size_t first = 0; first < count; first += 128) {
        vuint words[2][4];
        for (uint32_t half = 0; half < 2; half++)
            random_words(stream_of(half_of(pair, half), DRAW_BLOCK, user), (uint32_t)(first / 128),
                         words[half]);
        for (size_t i = 0; i < MIN(count - first, 128); i++)
            bits[first + i] = slice_of((vmask)(words[0][i / 32] << i % 32), 0) |
                              slice_of((vmask)(words[1][i / 32] << i % 32), 1);
    }
}

/* 1 in the trials of a slice. */
LANE_INLINE vfloat ones_in(slice trials, uint32_t half)
{
    return lane_keep(slice_mask(trials, half), lane_splat(1.0F));
}
