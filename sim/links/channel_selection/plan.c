/* Makes the plan: the uplink's, with its threshold. */
#include "sim/links/channel_selection/plan.h"

const void *selection_create(const void *memory, const struct link_setup *setup,
                             struct arena *arena)
{
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(selection_calibrator);
    const struct selection_settings *settings = memory;
    struct selection_plan *plan = ARENA_NEW(arena, struct selection_plan, 1);
    if (!plan)
        return NULL;
    plan->settings = settings;
    plan->seed = setup->seed;
    plan->point_count = setup->point_count;
    if (settings->uplink_kind == UPLINK_PERFECT)
        return plan;
    if (!pucch_plan_init(&plan->uplink, &settings->uplink, setup, arena))
        return NULL;
    for (uint32_t i = 0; i < plan->uplink.emission_count; i++)
        plan->own_emissions += plan->uplink.emissions[i].first_user < settings->scheme.resources;
    const struct calibration_source source = {calibrators[setup->isa], plan, 1,
                                              settings->scheme.blocks};
    return pucch_set_thresholds(&plan->uplink, &source, setup, arena) ? plan : NULL;
}
