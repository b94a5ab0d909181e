/* `linksim run` as a study, once the process knows its part. */
#pragma once

#include "sim/cli/commands.h"

struct run_setting {
    struct engine_options engine;
    struct coordinator coordinator; /* not yet started */
    const char *name;               /* the same on every rank of one run */
};

/* On rank 0, or alone. */
bool run_study(struct invocation *call, struct run_setting *setting);
