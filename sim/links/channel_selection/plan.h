/* What all trials of a curve share. */
#pragma once

#include "sim/legs/pucch/plan.h"
#include "sim/links/channel_selection/settings.h"

struct selection_plan {
    const struct selection_settings *settings;
    const struct plan_setup *setup;
    struct pucch_plan *uplink; /* NULL if it is perfect */
};

ISA_DECLARE(struct link_kernel, selection_kernel);
ISA_DECLARE(struct calibrator, selection_calibrator);
