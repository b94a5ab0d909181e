/* What is kept of one metric at one point.
 *
 * Each trial gives e events in n opportunities. Every count is a sum over trials, so tallies of
 * different trials simply add: across threads, a resumed run or shards. They are doubles, which
 * count exactly to 2^53 and can also hold weighted events. */
#pragma once

#include <stdint.h>

/* Trial t belongs to group t mod 32. All points and variants share their random numbers trial by
 * trial, so the groups show how their errors vary together. */
enum { TALLY_GROUPS = 32, TALLY_NAMED = 16 };

/* The first trials that had an event, for replaying them. */
struct named_trials {
    uint32_t count;
    uint64_t trials[TALLY_NAMED];
};

struct tally {
    double events[TALLY_GROUPS], opportunities[TALLY_GROUPS];
    double events_squared, opportunities_squared, cross; /* sums of e^2, n^2 and e n */
    double event_trials;                                 /* trials with e > 0 */
    struct named_trials named;
};

/* The form that vector code adds to, through results/tally_lanes.h. */
struct running_tally {
    _Alignas(64) double events[TALLY_GROUPS];
    double opportunities[TALLY_GROUPS], events_squared[TALLY_GROUPS];
    double opportunities_squared[TALLY_GROUPS], cross[TALLY_GROUPS], event_trials[TALLY_GROUPS];
    struct named_trials named;
};

static inline void name_trial(struct named_trials *named, uint64_t trial)
{
    if (named->count < TALLY_NAMED)
        named->trials[named->count++] = trial;
}

/* For a link that simulates one trial at a time. Call it once per trial, with all of that trial. */
void tally_count_trial(struct running_tally *tally, uint64_t trial, double events,
                       double opportunities);

/* Replaces `tally` by what `running` holds, and clears that. */
void tally_collect(struct tally *tally, struct running_tally *running);

void tally_add(struct tally *sum, const struct tally *more);

/* As if there were `factor` times as many trials, with the same outcomes. */
void tally_scale(struct tally *tally, double factor);

/* How many equal events would make the sum as precise as it is: the effective sample size. */
double tally_effective_events(const struct tally *tally);

double tally_events(const struct tally *tally);
double tally_opportunities(const struct tally *tally);
