/* 95% confidence intervals for rates whose events depend on each other within a trial.
 * docs/statistics.md gives the method. */
#pragma once

#include <stdbool.h>

#include "results/tally.h"

struct estimate {
    double value, low, high; /* NaN without any opportunity */
};

/* No weight of importance sampling is larger, and no weighted rate is smaller. */
enum { MOST_WEIGHT = 32 };
#define LEAST_WEIGHTED_RATE 1e-30

/* The burst_limit of a mean to which every trial adds its share, such as a squared error. */
#define NO_BURSTS 1e-30

struct rate_kind {
    /* The most events that one cause can bring about: a symbol's bits where symbols fail
     * independently, or INFINITY where a whole trial can fail at once. */
    double burst_limit;
    bool weighted;

    /* Asks for an interval that surely lies inside the true one, at a hundredth of its cost. */
    bool rough;
};

struct estimate estimate_rate(const struct tally *tally, struct rate_kind kind);
