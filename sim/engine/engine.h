/* Runs a study's curves, one after another, each on all threads of all ranks. */
#pragma once

#include <stdatomic.h>

#include "sim/scenario/study.h"

struct progress {
    double fraction; /* of the study, or of an automatic sweep's pass; a guess if adaptive */
    uint64_t trials; /* simulated by this run; one that serves many points counts once */
    size_t curve, curve_count;
    const struct results *results; /* fit to be saved, during the call */
};

struct engine_options {
    enum isa isa;
    int32_t threads;
    const atomic_int *interrupt; /* or NULL. Once nonzero, the run ends after the blocks in hand */

    /* Or NULL. Called by one thread at a time, after each block and upon an interruption. */
    void (*on_progress)(void *context, const struct progress *progress);
    void *context;

    /* Or NULL. The share done of a pass that sets a curve's thresholds, before its trials. */
    void (*on_calibration)(void *context, double fraction);

    struct coordinator *coordinator; /* of further ranks, or NULL */
};

static inline bool engine_interrupted(const struct engine_options *options)
{
    return options->interrupt && atomic_load(options->interrupt) != 0;
}

/* Adds trials to study->results until every point has stopped. What it holds afterwards is whole
 * blocks, also after an interruption or an error, so it can be saved and continued. An automatic
 * sweep lays the study out anew as it adds points: keep no pointer into it. */
bool engine_run(struct study *study, const struct engine_options *options, struct error *error);

/* One trial of one point, stage by stage. */
bool engine_trace(const struct study *study, size_t curve, size_t step,
                  const struct engine_options *options, struct link_trace *trace,
                  struct error *error);
