/* Random payloads for the coded links, which take a pair of batches at a time. */
#pragma once

#include "results/tally_lanes.h"
#include "sim/legs/batch_lanes.h"

/* Which of a pair's trials are among first .. end - 1. */
struct pair_window {
    struct tally_window halves[2];
    slice counted;
};

LANE_INLINE struct pair_window pair_window_of(struct batch pair, uint64_t first, uint64_t end)
{
    struct pair_window window = {0};
    for (uint32_t half = 0; half < 2; half++) {
        const uint64_t start = half_of(pair, half).first_trial;
        window.halves[half] = tally_window_of(start, first, MAX(end, start));
        window.counted |= slice_of(window.halves[half].counted, half);
    }
    return window;
}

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
