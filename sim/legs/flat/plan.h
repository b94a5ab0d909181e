/* What all trials of a curve share. */
#pragma once

#include "sim/legs/flat/settings.h"

struct flat_plan {
    const struct flat_settings *settings;
    const struct plan_setup *setup;
    struct constellation constellation; /* rotated, if it is to be */
    struct fading_plan fading;
    struct diversity diversity;
    const struct flat_stages *stages; /* NULL for a receiver in plain C */

    const struct code *code;
    const void *code_plan;
    uint32_t *positions; /* [symbol][bit]: in the code word */
};

/* NULL if memory ran out. */
const struct flat_plan *flat_plan_create(const struct flat_settings *settings,
                                         const struct plan_setup *setup, struct arena *arena);
