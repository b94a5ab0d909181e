/* Between the process's side of `linksim run` (ranks.c) and the study's (run.c). */
#pragma once

#include "sim/cli/commands.h"
#include "sim/engine/coordinator.h"

struct run_setting {
    struct engine_options engine;
    struct coordinator coordinator; /* not yet started */
    const char *name;               /* the same on every rank of one run */
};

/* On rank 0, or alone. */
bool run_study(struct invocation *call, struct run_setting *setting);

/* From now on a signal to end only sets engine.interrupt. */
void catch_signals(void);

/* A line on standard error about how the work was shared. */
void report_ranks(const struct coordinator *coordinator);
