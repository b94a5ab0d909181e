/* What all trials of a curve share. */
#pragma once

#include "sim/links/channel_selection/settings.h"
#include "sim/links/pucch/plan.h"

struct selection_plan {
    struct pucch_plan uplink; /* first, so that this is a PUCCH plan too; unused if it is perfect */
    const struct selection_settings *settings;
    uint64_t seed;
    size_t point_count;
    uint32_t own_emissions; /* the terminal's, which come first */
};

const void *selection_create(const void *memory, const struct link_setup *setup,
                             struct arena *arena);

ISA_DECLARE(struct link_kernel, selection_kernel);
ISA_DECLARE(struct calibrator, selection_calibrator);
