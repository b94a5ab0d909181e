/* Along a numeric axis, the value that needs the least SNR. docs/statistics.md says what that does
 * and does not claim. */
#pragma once

#include "results/results.h"

/* The steps are those of the axis, by rising value, and never the best one's. */
struct optimum {
    const struct metric *metric;
    double target;
    size_t axis;  /* index in results->axes */
    size_t curve; /* of the best value */
    struct estimate snr;
    size_t tied_count;
    const size_t *tied; /* steps that cannot be told from it */
    size_t undetermined_count;
    const size_t *undetermined; /* steps whose curve has no crossing */
};

/* For every metric and target, every axis that changes the link, and every variant and place on the
 * other axes where some value has a crossing. NULL if memory ran out. */
struct optimum *optimum_list(const struct results *results, struct arena *arena, size_t *count);

/* The best value's step on its axis. */
size_t optimum_step(const struct results *results, const struct optimum *optimum);
