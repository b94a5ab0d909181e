#include "sim/links/pucch/plan.h"

#include <gsl/gsl_cdf.h>

static bool init_block(struct pucch_plan *plan, struct block_plan *block, uint32_t m,
                       struct arena *arena)
{
    const struct lte_cell *cell = &plan->settings->cell.lte;
    double time_s[LTE_MOST_SYMBOLS];
    lte_symbol_times(cell->prefix, time_s);
    block->m = m;
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        const struct patch patch = {
            slot * plan->slot_symbols, plan->slot_symbols, LTE_RB_SUBCARRIERS,
            lte_uplink_prb_hz(cell, pucch_block_prb(cell, m, slot)), LTE_SUBCARRIER_HZ};
        if (!grid_plan_init(&block->slots[slot], &plan->fading, &patch, time_s, arena))
            return false;
    }
    return true;
}

static bool init_users(struct pucch_plan *plan, struct arena *arena)
{
    const struct pucch_settings *settings = plan->settings;
    plan->users = ARENA_NEW(arena, struct user_plan, settings->user_count);
    plan->blocks = ARENA_NEW(arena, struct block_plan, settings->user_count);
    if (!plan->users || !plan->blocks)
        return false;
    for (uint32_t index = 0; index < settings->user_count; index++) {
        struct user_plan *user = &plan->users[index];
        user->settings = settings->users[index].settings;
        pucch_resource_init(&user->resource, &settings->cell.lte, &settings->pucch.config,
                            settings->users[index].n_pucch);
        while (user->block < plan->block_count &&
               plan->blocks[user->block].m != user->resource.block)
            user->block++;
        if (user->block == plan->block_count &&
            !init_block(plan, &plan->blocks[plan->block_count++], user->resource.block, arena))
            return false;
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
            plan->blocks[user->block].on_cover[slot][user->resource.slots[slot].cover_index] =
                &user->resource;
    }
    return true;
}

/* Under noise alone the despread energy is gamma distributed, and a bit that passes the gate is
 * read as ACK half of the time. In format 1 every pass is an ACK. */
static double energy_threshold(const struct pucch_plan *plan)
{
    const struct receiver_section *receiver = &plan->settings->receiver;
    if (receiver->dtx == DTX_NONE)
        return 0;
    if (!isnan(receiver->energy_threshold))
        return receiver->energy_threshold;
    const double passes =
        receiver->dtx_to_ack * (plan->settings->pucch.format == PUCCH_FORMAT_1 ? 1 : 2);
    return gsl_cdf_gamma_Qinv(passes, pucch_correlators(plan), 1.0 / pucch_correlators(plan));
}

const void *pucch_create(const void *memory, const struct link_setup *setup, struct arena *arena)
{
    const struct pucch_settings *settings = memory;
    struct pucch_plan *plan = ARENA_NEW(arena, struct pucch_plan, 1);
    if (!plan)
        return NULL;
    plan->settings = settings;
    plan->seed = setup->seed;
    plan->point_count = setup->point_count;
    plan->noise_amplitudes = link_noise_amplitudes(setup, arena);
    plan->antennas = settings->channel.fading.antennas;
    plan->slot_symbols = lte_slot_symbols(settings->cell.lte.prefix);
    plan->elements = (size_t)LTE_SLOTS * plan->slot_symbols * LTE_RB_SUBCARRIERS;
    plan->energy_threshold = energy_threshold(plan);
    pucch_sequence_table_init(&plan->sequence, &settings->cell.lte, &settings->pucch.config,
                              settings->cell.subframe);
    return fading_plan_init(&plan->fading, &settings->channel.fading, LTE_SUBFRAME_S,
                            LTE_SLOTS * plan->slot_symbols, arena) &&
                   init_users(plan, arena) && !arena->failed
               ? plan
               : NULL;
}
