#include "results/tally.h"

#include <string.h>

static double sum_of(const double groups[TALLY_GROUPS])
{
    /* Four chains of additions, in a fixed order. */
    double sums[4] = {0};
    for (int group = 0; group < TALLY_GROUPS; group += 4)
        for (int i = 0; i < 4; i++)
            sums[i] += groups[group + i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

void tally_count_trial(struct running_tally *tally, uint64_t trial, double events,
                       double opportunities)
{
    const size_t group = trial % TALLY_GROUPS;
    tally->events[group] += events;
    tally->opportunities[group] += opportunities;
    tally->events_squared[group] += events * events;
    tally->opportunities_squared[group] += opportunities * opportunities;
    tally->cross[group] += events * opportunities;
    tally->event_trials[group] += events > 0;
    if (events > 0)
        name_trial(&tally->named, trial);
}

void tally_collect(struct tally *tally, struct running_tally *running)
{
    memcpy(tally->events, running->events, sizeof tally->events);
    memcpy(tally->opportunities, running->opportunities, sizeof tally->opportunities);
    tally->events_squared = sum_of(running->events_squared);
    tally->opportunities_squared = sum_of(running->opportunities_squared);
    tally->cross = sum_of(running->cross);
    tally->event_trials = sum_of(running->event_trials);
    tally->named = running->named;
    memset(running, 0, sizeof *running);
}

/* Keeps the earliest, in order. Only shards bring any that are not the latest. */
static void insert_trial(struct named_trials *named, uint64_t trial)
{
    uint32_t place = named->count;
    for (; place > 0 && named->trials[place - 1] > trial; place--)
        if (place < TALLY_NAMED)
            named->trials[place] = named->trials[place - 1];
    if (place < TALLY_NAMED)
        named->trials[place] = trial;
    named->count += named->count < TALLY_NAMED;
}

void tally_add(struct tally *restrict sum, const struct tally *restrict more)
{
    for (int group = 0; group < TALLY_GROUPS; group++) {
        sum->events[group] += more->events[group];
        sum->opportunities[group] += more->opportunities[group];
    }
    sum->events_squared += more->events_squared;
    sum->opportunities_squared += more->opportunities_squared;
    sum->cross += more->cross;
    sum->event_trials += more->event_trials;
    for (uint32_t i = 0; i < more->named.count; i++)
        insert_trial(&sum->named, more->named.trials[i]);
}

void tally_scale(struct tally *tally, double factor)
{
    for (int group = 0; group < TALLY_GROUPS; group++) {
        tally->events[group] *= factor;
        tally->opportunities[group] *= factor;
    }
    tally->events_squared *= factor;
    tally->opportunities_squared *= factor;
    tally->cross *= factor;
    tally->event_trials *= factor;
}

double tally_effective_events(const struct tally *tally)
{
    const double events = tally_events(tally);
    return events > 0 ? events * events / tally->events_squared : 0;
}

double tally_events(const struct tally *tally)
{
    return sum_of(tally->events);
}

double tally_opportunities(const struct tally *tally)
{
    return sum_of(tally->opportunities);
}
