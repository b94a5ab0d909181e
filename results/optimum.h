/* Along a numeric axis, the value that needs the least SNR. docs/statistics.md says what that does
 * and does not claim. */
#pragma once

#include "results/results.h"

/* The steps are those of the axis, by rising value, and never the best one's. */
struct optimum {
    const struct metric *metric;
    double target;
    size_t axis;         /* index in results->axes */
    size_t curve;        /* of the best value */
    struct estimate snr; /* NaN if that curve is under the target from its lowest SNR on */
    double below_db;     /* that lowest SNR; NaN if there is a crossing */
    size_t tied_count;
    const size_t *tied; /* steps that cannot be told from it */
    size_t undetermined_count;
    const size_t *undetermined; /* steps whose curve is not seen to reach the target */
};

/* For every metric and target, every axis that changes the link, and every variant and place on the
 * other axes where some value reaches the target. NULL if memory ran out. */
struct optimum *optimum_list(const struct results *results, struct arena *arena, size_t *count);

/* The best value's step on its axis. */
size_t optimum_step(const struct results *results, const struct optimum *optimum);
