/* Runs a study's curves, one after another, each on all threads. */
#pragma once

#include <stdatomic.h>

#include "sim/scenario/study.h"

struct progress {
    double fraction; /* of the whole study; a guess under an adaptive stop rule */
    uint64_t trials; /* simulated by this run; one that serves many points counts once */
    size_t curve, curve_count;
};

struct engine_options {
    enum isa isa;
    int32_t threads;
    const atomic_int *interrupt; /* or NULL. Once nonzero, the run ends after the blocks in hand */
    void (*on_progress)(void *context, const struct progress *progress); /* or NULL */
    void *context;

    /* Or NULL. The share done of a pass that sets a curve's thresholds, before its trials. */
    void (*on_calibration)(void *context, double fraction);
};

/* Adds trials to study->results until every point has stopped. What it holds afterwards is whole
 * blocks, also after an interruption or an error, so it can be saved and continued. */
bool engine_run(struct study *study, const struct engine_options *options, struct error *error);

/* One trial of one point, stage by stage. */
bool engine_trace(const struct study *study, size_t curve, size_t step,
                  const struct engine_options *options, struct link_trace *trace,
                  struct error *error);
