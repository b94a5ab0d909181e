/* Deals out one curve's trials in blocks, and folds the results in the order of the trials.
 *
 * Stop rules see only that ordered sequence. A block that was dealt for a point which then stopped
 * earlier is dropped, so counts are the same however many workers run ahead.
 * The caller makes sure that only one thread is in these functions at a time. */
#pragma once

#include "sim/scenario/study.h"

struct block {
    uint64_t first, end;
    size_t step_count;
    uint32_t *steps;       /* along the noise axis */
    struct tally *tallies; /* [position in steps][the link's metric] */
    bool done;
};

struct schedule {
    struct study *study;
    size_t curve;
    uint64_t *dealt;  /* [step]: the trial at which the next block starts */
    double *progress; /* [step] */
    size_t capacity;  /* of the ring of blocks under way */
    struct block *ring;
    uint64_t blocks_dealt, blocks_folded, trials_folded;
};

/* Judges the points as the results hold them. False if memory ran out. */
bool schedule_init(struct schedule *schedule, struct study *study, size_t curve, int32_t workers,
                   struct arena *arena);

/* Whether every point has stopped, or has been dealt all the trials that it may have. */
bool schedule_exhausted(const struct schedule *schedule);

/* The next block, or NULL if there is none now. */
struct block *schedule_deal(struct schedule *schedule);

/* Takes back a block whose tallies are filled. */
void schedule_return(struct schedule *schedule, struct block *block);

/* Of the slowest point, from 0 to 1. */
double schedule_progress(const struct schedule *schedule);
