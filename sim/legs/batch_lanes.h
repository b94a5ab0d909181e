/* Where a trial lies: in a batch of LANES trials, or for the turbo code in a pair of batches. */
#pragma once

#include "core/random_lanes.h"
#include "phy/fec/soft_lanes.h"

LANE_INLINE struct batch batch_holding(uint64_t seed, uint64_t trial)
{
    return (struct batch){seed, trial - trial % LANES};
}

LANE_INLINE struct batch pair_holding(uint64_t seed, uint64_t trial)
{
    return (struct batch){seed, trial - trial % PAIR_TRIALS};
}

LANE_INLINE struct batch half_of(struct batch pair, uint32_t half)
{
    return (struct batch){pair.seed, pair.first_trial + (uint64_t)half * LANES};
}

/* The half of its pair that holds a trial. */
LANE_INLINE uint32_t half_holding(uint64_t trial)
{
    return (uint32_t)(trial % PAIR_TRIALS / LANES);
}
