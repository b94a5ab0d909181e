/* Makes the plan: resource blocks, cells, users and their filters. */
#include "sim/links/pucch/plan.h"

#include <string.h>

#include "core/units.h"

/* The index of a resource block, which is added if it is new. */
static uint32_t find_block(struct pucch_plan *plan, uint32_t m, struct arena *arena)
{
    const struct lte_cell *cell = &plan->settings->cell.lte;
    for (uint32_t index = 0; index < plan->block_count; index++)
        if (plan->blocks[index].m == m)
            return index;
    struct block_plan *block = &plan->blocks[plan->block_count];
    block->m = m;
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        struct patch *patch = &plan->patches[plan->block_count * LTE_SLOTS + slot];
        *patch = (struct patch){slot * plan->slot_symbols, plan->slot_symbols,
                                lte_prb_subcarrier(cell, pucch_block_prb(cell, m, slot)),
                                LTE_RB_SUBCARRIERS};
        grid_plan_init(&block->slots[slot], &plan->fading, &plan->numerology, patch, arena);
    }
    return plan->block_count++;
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

static float complex turn_of(const struct pucch_section *pucch, const struct pucch_slot *slot,
                             int32_t cell_id)
{
    const uint32_t swap = pucch->swap_in_odd_cells && cell_id % 2 == 1;
    const double turns = pucch->rotation_deg / 360;
    switch (pucch->rotation) {
    case ROTATION_LTE: /* S(n_s) of TS 36.211 5.4.1 */
        return (slot->n_prime + swap) % 2 ? I : 1;
    case ROTATION_ALTERNATE:
        return (float complex)phasor((slot->position + swap) % 2 * turns);
    case ROTATION_PROGRESSIVE:
        return (float complex)phasor((slot->position + swap) * turns);
    case ROTATION_BY_POWER:
        return (float complex)phasor(turns);
    default:
        return 1;
    }
}

static bool place_user(struct pucch_plan *plan, uint32_t index, struct arena *arena)
{
    const struct pucch_settings *settings = plan->settings;
    const struct pucch_user *user = &settings->users[index];
    struct user_plan *own = &plan->users[index];
    own->user = user;
    pucch_resource_init(&own->resource, &settings->cell.lte, &settings->pucch.config,
                        user->n_pucch);
    own->block = find_block(plan, own->resource.block, arena);
    own->cell = find_cell(plan, user->cell_id, arena);
    if (arena->failed)
        return false;
    plan->cells[own->cell]->last_cce = MAX(plan->cells[own->cell]->last_cce, user->cce);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        const uint32_t cover = own->resource.slots[slot].cover_index;
        own->turn[slot] = turn_of(&settings->pucch, &own->resource.slots[slot], user->cell_id);
        if (own->cell == 0) {
            plan->blocks[own->block].covers[slot] |= 1U << cover;
            plan->blocks[own->block].on_cover[slot][cover] = &own->resource;
        }
    }
    if (index == 0 || user->terminal != user[-1].terminal || own->block != own[-1].block)
        plan->emissions[plan->emission_count++].first_user = index;
    plan->emissions[plan->emission_count - 1].end_user = index + 1;
    return true;
}

/* The base station knows which resources it has given out in its own cell. */
static struct pucch_neighbours neighbours_of(const struct pucch_plan *plan,
                                             const struct user_plan *own)
{
    struct pucch_neighbours neighbours = {{0}};
    for (const struct user_plan *other = plan->users;
         other < plan->users + plan->settings->user_count; other++) {
        if (other->cell != 0 || other->block != own->block ||
            other->user->terminal == own->user->terminal)
            continue;
        for (uint32_t s = 0; s < LTE_SLOTS; s++) {
            const struct pucch_slot *slot = &other->resource.slots[s];
            if (slot->cover_index == own->resource.slots[s].cover_index &&
                slot->shift != own->resource.slots[s].shift)
                neighbours.occupied[s] |=
                    1U << (slot->shift + LTE_RB_SUBCARRIERS - own->resource.slots[s].shift) %
                              LTE_RB_SUBCARRIERS;
        }
    }
    return neighbours;
}

/* Designing filters is slow, and most users of a full block have the same neighbours. */
struct design {
    struct pucch_neighbours neighbours;
    struct pucch_filters filters;
    struct design *older;
};

static const struct pucch_filters *windowed_filters(const struct pucch_plan *plan,
                                                    const struct user_plan *own,
                                                    struct design **designs, struct arena *arena)
{
    const struct pucch_neighbours neighbours = neighbours_of(plan, own);
    for (const struct design *design = *designs; design; design = design->older)
        if (memcmp(&design->neighbours, &neighbours, sizeof neighbours) == 0)
            return &design->filters;
    struct design *design = ARENA_NEW(arena, struct design, 1);
    if (!design || !pucch_filters_windowed(&design->filters, neighbours, plan->antennas))
        return NULL;
    design->neighbours = neighbours;
    design->older = *designs;
    *designs = design;
    return &design->filters;
}

static bool equip_user(struct pucch_plan *plan, struct user_plan *own, struct design **designs,
                       struct arena *arena)
{
    own->filters = ARENA_NEW(arena, struct pucch_filters, 1);
    if (!own->filters)
        return false;
    if (plan->settings->receiver.estimator == ESTIMATOR_BEST) {
        const struct pucch_filters *filters = windowed_filters(plan, own, designs, arena);
        if (!filters)
            return false;
        *own->filters = *filters;
    } else {
        pucch_filters_matched(own->filters);
    }
    pucch_filters_aim(own->filters, &own->resource);
    return true;
}

static bool init_users(struct pucch_plan *plan, struct arena *arena)
{
    const struct pucch_settings *settings = plan->settings;
    const size_t users = settings->user_count;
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
        if (!place_user(plan, user, arena))
            return false;
        if (settings->users[user].measured)
            most_silent = fmax(most_silent, settings->users[user].settings->ack.dtx_probability);
    }
    struct design *designs = NULL;
    for (struct user_plan *own = plan->users; own < plan->users + users; own++) {
        if (!own->user->measured)
            continue;
        own->calibration_weight =
            most_silent > 0 ? own->user->settings->ack.dtx_probability / most_silent : 1;
        if (!equip_user(plan, own, &designs, arena))
            return false;
    }
    return true;
}

struct waveform_config pucch_waveform_config(const struct pucch_plan *plan)
{
    const struct pucch_settings *settings = plan->settings;
    struct waveform_config config = {
        .numerology = &plan->numerology,
        .fading = &plan->fading,
        .patch_count = (size_t)plan->block_count * LTE_SLOTS,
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

bool pucch_plan_init(struct pucch_plan *plan, const struct pucch_settings *settings,
                     const struct link_setup *setup, struct arena *arena)
{
    *plan = (struct pucch_plan){.settings = settings,
                                .seed = setup->seed,
                                .point_count = setup->point_count,
                                .noise_amplitudes = link_noise_amplitudes(setup, arena),
                                .antennas = settings->channel.fading.antennas,
                                .slot_symbols = lte_slot_symbols(settings->cell.lte.prefix)};
    plan->numerology = cell_uplink_numerology(&settings->cell.lte, plan->prefixes);
    plan->elements = (size_t)plan->numerology.symbols * LTE_RB_SUBCARRIERS;
    if (settings->pucch.scheduler == SCHEDULER_CCE)
        init_scheduler(plan);
    if (!fading_plan_init(&plan->fading, &settings->channel.fading, LTE_SUBFRAME_S,
                          plan->numerology.symbols, arena) ||
        !fading_plan_rounds(&plan->fading, settings->rounds, LTE_ROUND_TRIP * LTE_SUBFRAME_S,
                            arena) ||
        !init_users(plan, arena))
        return false;
    const struct waveform_config config = pucch_waveform_config(plan);
    return settings->channel.model == MODEL_GRID ||
           waveform_plan_init(&plan->waveform, &config, arena);
}

const void *pucch_create(const void *memory, const struct link_setup *setup, struct arena *arena)
{
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(pucch_calibrator);
    struct pucch_plan *plan = ARENA_NEW(arena, struct pucch_plan, 1);
    if (!plan || !pucch_plan_init(plan, memory, setup, arena) ||
        (plan->settings->importance && !pucch_plan_fades(plan, arena)))
        return NULL;
    struct calibration_source source = {calibrators[setup->isa], plan, 0,
                                        pucch_bits(plan->settings->pucch.format)};
    for (uint32_t user = 0; user < plan->settings->user_count; user++)
        source.samples_per_trial += plan->users[user].calibration_weight;
    return pucch_set_thresholds(plan, &source, setup, arena) ? plan : NULL;
}
