/* One of several independent runs that share a study's trials.
 *
 * The blocks of trials are dealt out in turn, so a longer stop rule extends every shard. A shard
 * counts its own trials from 0. */
#pragma once

#include <stdint.h>

enum { MOST_SHARDS = 100000, SHARDS_MERGED = -1 };

struct shard {
    /* 0 of 1 for a whole run. SHARDS_MERGED for a sum of shards that has gaps between its trials.
     */
    int32_t index, count;
};

/* How many of the study's first `trials` are the shard's. */
static inline uint64_t shard_share(struct shard shard, uint64_t block_trials, uint64_t trials)
{
    const uint64_t round = block_trials * (uint64_t)shard.count;
    const uint64_t before = block_trials * (uint64_t)shard.index;
    const uint64_t rest = trials % round > before ? trials % round - before : 0;
    return trials / round * block_trials + (rest < block_trials ? rest : block_trials);
}

/* The study's number for one of the shard's own trials. */
static inline uint64_t shard_trial(struct shard shard, uint64_t block_trials, uint64_t own)
{
    return (own / block_trials * (uint64_t)shard.count + (uint64_t)shard.index) * block_trials +
           own % block_trials;
}
