/* How a caller wants a study to be run, and what it hears meanwhile. */
#pragma once

#include <stdatomic.h>

#include "core/isa.h"
#include "results/results.h"

struct progress {
    double fraction; /* of the study, or of an automatic sweep's pass; a guess if adaptive */
    uint64_t trials; /* simulated by this run; one that serves many points counts once */
    size_t curve, curve_count;
    const struct results *results; /* fit to be saved, during the call */
};

enum { ENGINE_MOST_THREADS = 1024 };

struct engine_options {
    enum isa isa;
    int32_t threads;
    const atomic_int *interrupt; /* or NULL. Once nonzero, the run ends after the blocks in hand */

    /* Or NULL. Called by one thread at a time, after each block and upon an interruption. */
    void (*on_progress)(void *context, const struct progress *progress);
    void *context;

    /* Or NULL. The share done of a pass that sets a curve's thresholds, before its trials. */
    void (*on_calibration)(void *context, double fraction);
};

static inline bool engine_interrupted(const struct engine_options *options)
{
    return options->interrupt && atomic_load(options->interrupt) != 0;
}
