/* Makes the plan: resource blocks, cells, users and the receiver's own. */
#include "sim/legs/pucch/plan.h"

#include "core/units.h"

/* The index of a resource block, which is added if it is new. */
static uint32_t find_block(struct pucch_plan *plan, uint32_t m, struct arena *arena)
{
    const struct lte_cell *cell = &plan->settings->cell.lte;
    for (uint32_t index = 0; index < plan->allocation.block_count; index++)
        if (plan->blocks[index].m == m)
            return index;
    struct block_plan *block = &plan->blocks[plan->allocation.block_count];
    block->m = m;
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        struct patch *patch = &plan->patches[plan->allocation.block_count * LTE_SLOTS + slot];
        *patch = (struct patch){slot * plan->allocation.slot_symbols, plan->allocation.slot_symbols,
                                lte_prb_subcarrier(cell, pucch_block_prb(cell, m, slot)),
                                LTE_RB_SUBCARRIERS};
        grid_plan_init(&block->slots[slot], &plan->fading, &plan->numerology, patch, arena);
    }
    return plan->allocation.block_count++;
}

/* The same for a cell. Others differ from the own in their identity alone. */
static uint32_t find_cell(struct pucch_plan *plan, int32_t id, struct arena *arena)
{
    const struct pucch_settings *settings = plan->settings;
    for (uint32_t index = 0; index < plan->cell_count; index++)
        if (plan->cells[index]->lte.id == id)
            return index;
    struct cell_plan *cell = ARENA_NEW(arena, struct cell_plan, 1);
    if (!cell)
        return 0;
    cell->lte = settings->cell.lte;
    cell->lte.id = id;
    cell->last_cce = KEY_UNSET;
    pucch_sequence_table_init(&cell->sequence, &cell->lte, &settings->pucch.config);
    plan->cells[plan->cell_count] = cell;
    return plan->cell_count++;
}

static bool place_user(struct pucch_plan *plan, uint32_t index, struct pucch_grant *grant,
                       struct arena *arena)
{
    const struct pucch_settings *settings = plan->settings;
    const struct pucch_user *user = &settings->users[index];
    struct user_plan *own = &plan->users[index];
    *grant = (struct pucch_grant){.terminal = user->terminal,
                                  .own_cell = pucch_in_own_cell(settings, index),
                                  .measured = user->measured};
    pucch_resource_init(&grant->resource, &settings->cell.lte, &settings->pucch.config,
                        user->n_pucch);
    grant->block = find_block(plan, grant->resource.block, arena);
    own->cell = find_cell(plan, user->cell_id, arena);
    if (arena->failed)
        return false;
    plan->cells[own->cell]->last_cce = MAX(plan->cells[own->cell]->last_cce, user->cce);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
        own->rotation[slot] = pucch_rotation_factor(&settings->pucch.rotation,
                                                    &grant->resource.slots[slot], user->cell_id);
    if (index == 0 || grant->terminal != grant[-1].terminal || grant->block != grant[-1].block)
        plan->emissions[plan->emission_count++].first_user = index;
    plan->emissions[plan->emission_count - 1].end_user = index + 1;
    return true;
}

static bool init_users(struct pucch_plan *plan, struct arena *arena)
{
    const struct pucch_settings *settings = plan->settings;
    const size_t users = settings->user_count;
    struct pucch_grant *grants = ARENA_NEW(arena, struct pucch_grant, users);
    plan->allocation.grants = grants;
    plan->users = ARENA_NEW(arena, struct user_plan, users);
    plan->emissions = ARENA_NEW(arena, struct emission, users);
    plan->blocks = ARENA_NEW(arena, struct block_plan, users);
    plan->patches = ARENA_NEW(arena, struct patch, (size_t)LTE_SLOTS * users);
    plan->cells = ARENA_NEW(arena, struct cell_plan *, users + 1);
    if (arena->failed)
        return false;
    find_cell(plan, settings->cell.lte.id, arena);
    double most_silent = 0;
    for (uint32_t user = 0; user < users; user++) {
        if (!place_user(plan, user, &grants[user], arena))
            return false;
        if (settings->users[user].measured)
            most_silent = fmax(most_silent, settings->users[user].settings->ack.dtx_probability);
    }
    for (uint32_t user = 0; user < users; user++)
        if (settings->users[user].measured)
            plan->users[user].calibration_weight =
                most_silent > 0 ? settings->users[user].settings->ack.dtx_probability / most_silent
                                : 1;
    return true;
}

struct waveform_config pucch_waveform_config(const struct pucch_plan *plan)
{
    const struct pucch_settings *settings = plan->settings;
    struct waveform_config config = {
        .numerology = &plan->numerology,
        .fading = &plan->fading,
        .patch_count = (size_t)plan->allocation.block_count * LTE_SLOTS,
        .patches = plan->patches,
        .fft_size = (uint32_t)settings->channel.fft_size,
        .window_advance_s = settings->receiver.window_advance_us * 1e-6,
    };
    for (uint32_t user = 0; user < settings->user_count; user++)
        path_widen(&settings->users[user].settings->path, &config);
    return config;
}

static void init_scheduler(struct pucch_plan *plan)
{
    const double *weights = plan->settings->pucch.aggregation_weights.numbers;
    double total = 0;
    for (size_t level = 0; level < PUCCH_AGGREGATION_LEVELS; level++)
        plan->aggregation_below[level] = total += weights[level];
    for (size_t level = 0; level < PUCCH_AGGREGATION_LEVELS; level++)
        plan->aggregation_below[level] /= total;
}

static bool init_air(struct pucch_plan *plan, struct arena *arena)
{
    const struct pucch_settings *settings = plan->settings;
    if (!fading_plan_init(&plan->fading, &settings->channel.fading, LTE_SUBFRAME_S,
                          plan->numerology.symbols, arena) ||
        !fading_plan_rounds(&plan->fading, settings->rounds, LTE_ROUND_TRIP * LTE_SUBFRAME_S,
                            arena) ||
        !init_users(plan, arena))
        return false;
    const struct waveform_config config = pucch_waveform_config(plan);
    return (settings->channel.model == MODEL_GRID ||
            waveform_plan_init(&plan->waveform, &config, arena)) &&
           (!settings->importance || pucch_plan_fades(plan, arena));
}

struct pucch_plan *pucch_plan_create(const struct pucch_settings *settings,
                                     const struct plan_setup *setup, struct arena *arena)
{
    struct pucch_plan *plan = ARENA_NEW(arena, struct pucch_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct pucch_plan){
        settings, setup, .stages = receiver_stages(&settings->receiver.choice, setup->isa),
        .detector = part_at(pucch_detectors, settings->receiver.dtx, setup->isa),
        .thresholds = ARENA_NEW(arena, struct pucch_thresholds, setup->point_count)};
    plan->numerology = cell_uplink_numerology(&settings->cell.lte, plan->prefixes);
    plan->allocation =
        (struct pucch_allocation){.antennas = settings->channel.fading.antennas,
                                  .slot_symbols = lte_slot_symbols(settings->cell.lte.prefix),
                                  .user_count = settings->user_count,
                                  .elements = (size_t)plan->numerology.symbols * LTE_RB_SUBCARRIERS,
                                  .alphabet = settings->alphabet,
                                  .options = settings->receiver.choice.options};
    if (settings->pucch.scheduler == SCHEDULER_CCE)
        init_scheduler(plan);
    if (!plan->thresholds || !init_air(plan, arena))
        return NULL;
    plan->receiver = plan->stages ? plan->stages->plan(&plan->allocation, arena) : NULL;
    return plan->receiver || !plan->stages ? plan : NULL;
}
