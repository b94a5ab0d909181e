#include "sim/links/phich/plan.h"

static const void *create(const void *memory, const struct link_setup *setup, struct arena *arena)
{
    struct phich_plan *plan = ARENA_NEW(arena, struct phich_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct phich_plan){memory, setup->seed, setup->point_count};
    if (plan->settings->source == PHICH_FROM_SCHEDULER && !phich_plan_scheduler(plan, arena))
        return NULL;
    return phich_plan_air(plan, setup, arena) ? plan : NULL;
}

const struct link phich_link = {
    .name = "phich",
    .summary = "Downlink ACK/NACK for uplink MIMO on several carriers: collisions and errors.",
    .keys = phich_keys,
    .settings_size = sizeof(struct phich_settings),
    .metrics = phich_metrics,
    .validate = phich_validate,
    .check = phich_check,
    .create = create,
    .kernels = ISA_TABLE(phich_kernel),
};
