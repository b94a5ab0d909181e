/* 95% confidence intervals for rates whose events depend on each other within a trial.
 * docs/statistics.md gives the method. */
#pragma once

#include "results/tally.h"

struct estimate {
    double value, low, high; /* NaN without any opportunity */
};

/* `burst_limit` is the most events that one cause can bring about: a symbol's bits where symbols
 * fail independently, or INFINITY where a whole trial can fail at once. */
struct estimate estimate_rate(const struct tally *tally, uint64_t trials, double burst_limit);
