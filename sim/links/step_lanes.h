/* What a link's step is given, and where it counts. */
#pragma once

#include "results/tally_lanes.h"
#include "sim/legs/batch_lanes.h"
#include "sim/links/link.h"

/* A metric's sums over the trial in each lane. */
struct lane_count {
    vfloat events, opportunities;
};

struct step {
    struct batch first; /* under STEP_TRIAL, first_trial is that trial */
    uint32_t batches;
    uint64_t wanted_from, wanted_end; /* trials outside these are not counted */

    /* The points that still run. A position is an index into these arrays. */
    size_t point_count;
    const uint32_t *points; /* of the plan */
    const float *noise_amplitudes;

    size_t metric_count, user_stride;
    struct lane_count *counts;     /* [batch][position][metric], which start at 0 */
    struct running_tally *tallies; /* [position][metric] */
};

LANE_INLINE struct batch step_batch(const struct step *step, uint32_t batch)
{
    return (struct batch){step->first.seed, step->first.first_trial + (uint64_t)batch * LANES};
}

LANE_INLINE struct tally_window step_window(const struct step *step, uint32_t batch)
{
    const uint64_t first = step_batch(step, batch).first_trial;
    return tally_window_of(first, step->wanted_from,
                           step->wanted_end > first ? step->wanted_end : first);
}

/* The wanted trials of a pair. */
LANE_INLINE slice step_slice(const struct step *step)
{
    return slice_of(step_window(step, 0).counted, 0) | slice_of(step_window(step, 1).counted, 1);
}

/* [metric] of a user; what is counted there also goes into the metrics of all users together. */
LANE_INLINE struct lane_count *step_counts(const struct step *step, uint32_t batch, size_t position,
                                           size_t user)
{
    return &step->counts[(batch * step->point_count + position) * step->metric_count +
                         (1 + user) * step->user_stride];
}

LANE_INLINE void count(struct lane_count *sums, vfloat events, vfloat opportunities)
{
    sums->events += events;
    sums->opportunities += opportunities;
}

LANE_INLINE void count_whole(struct lane_count *sums, vuint events, vuint opportunities)
{
    count(sums, lane_to_float((vint)events), lane_to_float((vint)opportunities));
}

/* Under STEP_TRIAL, in place of step_counts: once for each metric, with all of the trial. */
static inline void count_trial(const struct step *step, size_t position, size_t metric,
                               double events, double opportunities)
{
    tally_count_trial(&step->tallies[position * step->metric_count + metric],
                      step->first.first_trial, events, opportunities);
}
