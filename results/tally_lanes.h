#pragma once

#include "core/lanes.h"
#include "results/tally.h"

/* Which of a batch's trials count. */
struct tally_window {
    vmask counted;
    uint64_t first_trial;
};

/* For the batch that starts at batch_first, when trials first .. end - 1 are wanted. */
LANE_INLINE struct tally_window tally_window_of(uint64_t batch_first, uint64_t first, uint64_t end)
{
    const int32_t from = first > batch_first ? (int32_t)(first - batch_first) : 0;
    const int32_t to = end - batch_first < LANES ? (int32_t)(end - batch_first) : LANES;
    return (struct tally_window){(lane_indices() >= from) & (lane_indices() < to), batch_first};
}

/* Adds each lane's whole trial: call it once per batch, since the squares are per trial. */
LANE_INLINE void tally_count(struct running_tally *tally, struct tally_window window, vfloat events,
                             vfloat opportunities)
{
    typedef float half_floats __attribute__((vector_size(2 * LANES)));
    typedef double half_doubles __attribute__((vector_size(4 * LANES), may_alias));
    const union {
        vfloat whole;
        half_floats halves[2];
    } e = {lane_keep(window.counted, events)}, n = {lane_keep(window.counted, opportunities)},
      hit = {lane_keep(e.whole > 0.0F, lane_splat(1.0F))};
    if (tally->named.count < TALLY_NAMED && lane_any(e.whole > 0.0F))
        for (uint32_t lane = 0; lane < LANES; lane++)
            if (e.whole[lane] > 0)
                name_trial(&tally->named, window.first_trial + lane);
#pragma GCC unroll 2
    for (uint32_t half = 0; half < 2; half++) {
        const uint32_t group = (uint32_t)(window.first_trial % TALLY_GROUPS) + half * (LANES / 2);
        const half_doubles wide_e = __builtin_convertvector(e.halves[half], half_doubles);
        const half_doubles wide_n = __builtin_convertvector(n.halves[half], half_doubles);
        *(half_doubles *)&tally->events[group] += wide_e;
        *(half_doubles *)&tally->opportunities[group] += wide_n;
        *(half_doubles *)&tally->events_squared[group] += wide_e * wide_e;
        *(half_doubles *)&tally->opportunities_squared[group] += wide_n * wide_n;
        *(half_doubles *)&tally->cross[group] += wide_e * wide_n;
        *(half_doubles *)&tally->event_trials[group] +=
            __builtin_convertvector(hit.halves[half], half_doubles);
    }
}
