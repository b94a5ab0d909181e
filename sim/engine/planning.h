/* Makes a curve ready to run, or finds the memory that this would take. */
#pragma once

#include "sim/engine/options.h"
#include "sim/engine/study.h"
#include "sim/links/worker.h"

/* The SNRs that a plan is made for. */
struct curve_task {
    size_t curve, point_count;
    const double *snr_db;
};

/* This includes the calibration of its thresholds. After an interruption it must not be used. */
bool plan_curve(const struct study *study, struct curve_task task,
                const struct engine_options *options, struct arena *arena,
                struct planned_curve *planned, struct error *error);

/* False, with the error, once the curve's receiver has failed. */
bool plan_is_sound(const struct planned_curve *planned, struct error *error);

const struct worker_kernel *worker_kernel_for(enum isa isa);

/* False if memory ran out. */
bool block_init(struct block *block, const struct curve *curve, size_t most_points,
                struct arena *arena);

/* In bytes, for the curve that needs most. */
struct study_memory {
    double plan, thread;
};

/* Runs the real allocations of each curve against a counting arena. Where even the addresses run
 * out, the figures are those up to there. */
struct study_memory study_memory(const struct study *study, enum isa isa);
