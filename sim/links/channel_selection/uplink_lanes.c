/* The terminal's answer over the real PUCCH. */
#include "sim/links/channel_selection/stages_lanes.h"

static bool has_others(const struct selection_plan *plan)
{
    return plan->own_emissions < plan->uplink.emission_count;
}

void selection_uplink_prepare(const struct selection_plan *plan, struct selection_workspace *work,
                              struct batch batch, uint32_t round, bool with_users)
{
    pucch_draw_users(&plan->uplink, work->air, batch, round);
    pucch_draw_noise(&plan->uplink, work->air);
    if (with_users && has_others(plan))
        pucch_arrive(&plan->uplink, work->air, plan->own_emissions, plan->uplink.emission_count,
                     work->air->spare);
}

void selection_uplink_send(const struct selection_plan *plan, struct selection_workspace *work,
                           vuint signals, bool with_users)
{
    const struct selection_scheme *scheme = &plan->settings->scheme;
    const struct pucch_plan *uplink = &plan->uplink;
    struct pucch_workspace *air = work->air;
    vcomplex symbol = {0};
    for (uint32_t point = 0; point < scheme->point_count; point++)
        symbol = vc_select(signals % SELECTION_MOST_POINTS == point,
                           vc_splat(scheme->points[point]), symbol);
    for (uint32_t resource = 0; resource < scheme->resources; resource++) {
        air->users[resource].symbol = symbol;
        air->users[resource].sending = signals / SELECTION_MOST_POINTS == resource;
    }
    pucch_arrive(uplink, air, 0, plan->own_emissions, air->signal);
    for (size_t i = 0, count = with_users && has_others(plan) ? pucch_grid_size(uplink) : 0;
         i < count; i++)
        air->signal[i] = vc_add(air->signal[i], air->spare[i]);

    /* The terminal's users come first, and so do their blocks. */
    for (uint32_t resource = 0, blocks_done = 0; resource < scheme->resources; resource++) {
        if (uplink->users[resource].block == blocks_done)
            pucch_front_end(uplink, air, blocks_done++, air->signal);
        pucch_observe_user(uplink, air, resource, air->signal, &work->observations[resource]);
    }
}

vuint selection_uplink_detect(const struct selection_plan *plan,
                              const struct selection_workspace *work, vuint scheduled,
                              float noise_amplitude, vfloat *energy)
{
    const struct selection_scheme *scheme = &plan->settings->scheme;
    vint first_signal = lane_splat_int(SELECTION_SILENCE);
    vint allowed = {0};
    vcomplex q = {0};
    *energy = lane_splat(-1.0F);
    for (uint32_t resource = 0; resource < scheme->resources; resource++) {
        vint expected = {0};
        for (uint32_t lane = 0; lane < LANES; lane++)
            expected[lane] = scheme->readings[scheduled[lane]].expected[resource];
        const struct pucch_reading reading = pucch_read_user(
            &plan->uplink, resource, &work->observations[resource], noise_amplitude);
        const vmask stronger = (expected != 0) & (reading.energy > *energy);
        *energy = lane_select(stronger, reading.energy, *energy);
        q = vc_select(stronger, reading.q, q);
        allowed = lane_select_int(stronger, expected, allowed);
        first_signal = lane_select_int(
            stronger, lane_splat_int((int32_t)selection_signal(resource, 0)), first_signal);
    }
    /* |q - point|^2 without the common |q|^2, so that a tiny q still has a nearest point. */
    vint nearest = {0};
    vfloat least = lane_splat(INFINITY);
    for (uint32_t point = 0; point < scheme->point_count; point++) {
        const vcomplex own = vc_splat(scheme->points[point]);
        const vfloat distance =
            vc_dot_add(own, vc_scale(q, lane_splat(-2.0F)), vc_energy(own) - 1.0F);
        const vmask nearer = ((allowed >> point & 1) != 0) & (distance < least);
        least = lane_select(nearer, distance, least);
        nearest = lane_select_int(nearer, lane_splat_int((int32_t)point), nearest);
    }
    return (vuint)(first_signal + nearest);
}
