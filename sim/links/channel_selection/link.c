/* The descriptor of link `channel_selection`, and its plan. */
#include "sim/links/channel_selection/plan.h"

static const void *create(const void *memory, const struct plan_setup *setup, struct arena *arena)
{
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(selection_calibrator);
    const struct selection_settings *settings = memory;
    struct selection_plan *plan = ARENA_NEW(arena, struct selection_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct selection_plan){settings, setup};
    if (settings->uplink_kind == UPLINK_PERFECT)
        return plan;
    plan->uplink = pucch_plan_create(&settings->uplink, setup, arena);
    const struct calibration_source source = {calibrators[setup->isa], plan, 1,
                                              settings->scheme.blocks};
    return plan->uplink && pucch_set_thresholds(plan->uplink, &source, arena) ? plan : NULL;
}

static double parameter(const void *plan, size_t index, size_t point)
{
    return pucch_threshold_value(((const struct selection_plan *)plan)->uplink, index, point);
}

const struct link channel_selection_link = {
    .name = "channel_selection",
    .summary = "ACK/NACK for aggregated carriers by the choice of a PUCCH resource, with HARQ.",
    .keys = selection_keys,
    .settings_size = sizeof(struct selection_settings),
    .metrics = selection_metrics,
    .cut = &pucch_cut_baseline,
    .validate = selection_validate,
    .check = selection_check,
    .closed_form = selection_closed_form,
    .create = create,
    .kernels = ISA_TABLE(selection_kernel),
    .parameter = parameter,
};
