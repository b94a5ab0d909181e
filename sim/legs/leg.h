/* A leg is one physical channel over the air: messages in, decisions out. This is what all legs
 * share. For each curve of a study (a variant at one value of every axis but the noise axis):
 *
 *     settings    filled from the leg's keys, then completed by its validation
 *     plan        made once; read-only afterwards, and shared by all threads
 *     workspace   scratch memory, one for each thread
 *
 * Each lives in an arena, so there is nothing to destroy; arena_defer covers other resources. */
#pragma once

#include <stdatomic.h>

#include "core/isa.h"
#include "plots/figure.h"
#include "results/sigmf.h"
#include "sim/scenario/checker.h"
#include "sim/scenario/keys.h"

/* The first error of a receiver that can fail. It ends the run, whichever thread meets it. */
struct failure {
    atomic_bool happened;
    struct error error;
};

/* What a plan is made for. It lives as long as the plan. */
struct plan_setup {
    uint64_t seed;
    enum isa isa;
    int32_t threads; /* that a calibration may use */
    size_t point_count;
    const double *snr_db;          /* [point] */
    const float *noise_amplitudes; /* [point], relative to a signal of unit power */
    size_t batch_trials;           /* that the receiver likes in one call, or 0 */
    struct failure *failure;
    const atomic_int *interrupt;                            /* or NULL */
    void (*on_calibration)(void *context, double fraction); /* or NULL */
    void *context;
};

/* A long calibration may then return early; its plan will not be used. */
static inline bool setup_interrupted(const struct plan_setup *setup)
{
    return atomic_load(&setup->failure->happened) ||
           (setup->interrupt && atomic_load(setup->interrupt) != 0);
}

/* The receiver is called no more, so the trials in hand are worthless. One that takes large batches
 * may be slow, and an interruption therefore does not wait for it. */
static inline bool setup_abandoned(const struct plan_setup *setup)
{
    return setup->batch_trials ? setup_interrupted(setup) : atomic_load(&setup->failure->happened);
}

/* What is shown of one trial. */
struct trace {
    uint64_t trial;
    struct value *stages; /* a map to add to */
    struct arena *arena;  /* of all that is given back */

    struct figure *figure;   /* to fill, or NULL */
    uint64_t picture_trials; /* from `trial` on, for a scatter or a histogram */
    bool figure_is_static;   /* set with the figure: it depends on neither noise nor trial */

    struct recording *recording; /* to fill, or NULL */
    bool record_sent;            /* the transmitters' sum in place of the received signal */
};
