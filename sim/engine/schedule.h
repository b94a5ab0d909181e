/* Deals out one curve's trials in blocks, and folds the results in the order of the trials.
 *
 * Stop rules see only that ordered sequence. A block that was dealt for a point which then stopped
 * earlier is dropped, so counts are the same however many workers run ahead.
 * The caller makes sure that only one thread is in these functions at a time. */
#pragma once

#include "sim/engine/planning.h"

/* A point that still needed trials at the start. In a shard, trials are counted as its own. */
struct open_point {
    size_t point;   /* of the results */
    uint64_t dealt; /* the trial at which the next block starts */
    uint64_t limit;
    double progress;
    bool running;
};

struct schedule {
    struct study *study;
    struct curve_task task;
    struct open_point *points; /* [task.point_count] */

    size_t capacity; /* of the ring of blocks under way */
    struct block *ring;
    bool *returned; /* [place in the ring] */
    uint64_t blocks_dealt, blocks_folded, trials_folded;
};

/* Brings the stop reasons of a curve's points up to date. */
void schedule_judge_curve(struct study *study, size_t curve);

/* After that. The ring lets `workers` threads run well ahead of a slow one. False if memory ran
 * out. */
bool schedule_init(struct schedule *schedule, struct study *study, size_t curve, size_t workers,
                   struct arena *arena);

/* Whether every point has stopped. */
bool schedule_finished(const struct schedule *schedule);

/* Whether every point has stopped, or has been dealt all the trials that it may have. */
bool schedule_exhausted(const struct schedule *schedule);

/* The next block, or NULL if there is none now. */
struct block *schedule_deal(struct schedule *schedule);

/* Takes back a block whose tallies are filled. */
void schedule_return(struct schedule *schedule, struct block *block);

/* Of the slowest point, from 0 to 1. */
double schedule_progress(const struct schedule *schedule);
