/* The base station: spreads the indicators, and adds them up in their mapping units. */
#include "phy/lte/phich_lanes.h"
#include "sim/legs/phich/stages_lanes.h"

static vfloat amplitude_of(const struct phich_settings *settings,
                           const struct phich_message *messages, size_t index)
{
    const vfloat power = lane_splat(settings->indicators[index].power);
    if (settings->phich.power == PHICH_POWER_EACH)
        return lane_sqrt(power);
    const vuint group = messages[index].resource / PHICH_MOST_SEQUENCES;
    vfloat total = power;
    for (size_t i = 0; i < settings->indicator_count; i++)
        if (i != index)
            total +=
                lane_keep(messages[i].sent & (messages[i].resource / PHICH_MOST_SEQUENCES == group),
                          lane_splat(settings->indicators[i].power));
    return lane_sqrt(power / total);
}

static void add_indicator(const struct phich_plan *plan, struct phich_workspace *work, size_t index)
{
    const struct spread_indicator *spread = &work->spread[index];
    const vfloat symbol = lane_flip_sign(amplitude_of(plan->settings, work->messages, index),
                                         (vuint)work->messages[index].ack);
    for (int32_t unit = 0; unit < (int32_t)plan->unit_count; unit++) {
        const vmask here = spread->unit == unit;
        vcomplex *sum = work->units[unit].chips;
        /* Not fused, so that equal and opposite indicators cancel exactly. */
        for (size_t i = 0; lane_any(here) && i < PHICH_ELEMENTS; i++)
            sum[i] = vc_add(sum[i], vc_scale(spread->chips[i], lane_keep(here, symbol)));
    }
}

void phich_send(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch,
                uint32_t round, const struct phich_message *messages)
{
    const struct phich_settings *settings = plan->settings;
    work->batch = batch;
    work->round = round;
    work->messages = messages;
    work->path_user = PHICH_NONE;
    for (size_t i = 0; i < work->cache_size; i++)
        work->cache[i].held = PHICH_NONE;

    const vint offsets = batch.picks ? *batch.picks : lane_indices();
    vuint scrambling = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        scrambling[lane] = plan->scrambling[cell_subframe_in_round(
            &settings->cell, batch.first_trial + (uint32_t)offsets[lane], round)];
    for (uint32_t unit = 0; unit < plan->unit_count; unit++)
        memset(work->units[unit].chips, 0, sizeof work->units[unit].chips);
    for (size_t i = 0; i < settings->indicator_count; i++) {
        work->spread[i].unit = lane_select_int(
            messages[i].sent, phich_units_of(&settings->format, messages[i].resource),
            lane_splat_int(PHICH_NONE));
        if (!lane_any(messages[i].sent))
            continue;
        phich_spread(&settings->format, messages[i].resource, scrambling, work->spread[i].chips);
        add_indicator(plan, work, i);
    }
    for (uint32_t unit = 0; unit < plan->unit_count; unit++)
        phich_precode(&settings->format, work->units[unit].chips, work->units[unit].sent);
}
