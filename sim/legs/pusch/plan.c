/* Makes the plan: formats, users and bands. */
#include "sim/legs/pusch/plan.h"
#include <ctype.h>

#include "core/units.h"

struct waveform_config pusch_waveform_config(const struct pusch_plan *plan)
{
    const struct pusch_settings *settings = plan->settings;
    struct waveform_config config = {&plan->numerology,
                                     &plan->fading,
                                     settings->band_count,
                                     plan->patches,
                                     (uint32_t)settings->channel.fft_size,
                                     settings->receiver.window_advance_us * 1e-6};
    for (size_t user = 0; user < settings->users.count; user++)
        path_widen(&pusch_user(settings, user)->path, &config);
    return config;
}

static const slice *payload_of(const char *digits, uint32_t bits, struct arena *arena)
{
    slice *payload = ARENA_NEW(arena, slice, bits);
    for (uint32_t bit = 0; payload && bit < bits; bit++) {
        const int digit = tolower((unsigned char)digits[bit / 4]);
        const int value = digit <= '9' ? digit - '0' : digit - 'a' + 10;
        payload[bit] = value >> (3 - bit % 4) & 1 ? ALL_TRIALS : 0;
    }
    return payload;
}

static bool init_user(struct pusch_plan *plan, size_t index, struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    const struct pusch_user *user = pusch_user(settings, index);
    struct pusch_user_plan *own = &plan->users[index];
    own->formats = &plan->ranks[user->rank - 1];
    own->precoder =
        precoder_at((uint32_t)user->tx_antennas, (uint32_t)user->rank, (uint32_t)user->precoder);
    for (uint32_t q = 0; q < own->formats->count; q++) {
        if (user->payload_digits[q])
            own->payloads[q] = payload_of(user->payload_digits[q],
                                          own->formats->of[q].transport.payload_bits, arena);
        own->scrambling[q] = pusch_scrambling_table(&own->formats->of[q], &settings->cell.lte,
                                                    (uint32_t)user->rnti, q, arena);
        if (own->formats->of[q].transport.payload_bits > plan->largest_block->payload_bits)
            plan->largest_block = &own->formats->of[q].transport;
    }
    for (uint32_t layer = 0; layer < (uint32_t)user->rank; layer++) {
        const uint32_t q = own->formats->count > 1 && layer >= own->formats->of[0].layers;
        plan->layers[user->layer_offset + layer] = (struct pusch_layer_plan){
            (uint32_t)index, q, layer - lte_first_layer((uint32_t)user->rank, q),
            &own->formats->of[q],
            pusch_reference_table(plan->format, &settings->cell.lte, &settings->dmrs.config,
                                  settings->bands[user->band].layers[user->first_layer + layer],
                                  arena)};
        for (uint32_t port = 0; port < (uint32_t)user->tx_antennas; port++)
            own->power +=
                crealf(own->precoder.of[port][layer] * conjf(own->precoder.of[port][layer]));
    }
    return !arena->failed &&
           port_mixing_init(&own->mixing, &settings->channel.fading, (uint32_t)user->tx_antennas);
}

static bool init_users(struct pusch_plan *plan, struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    plan->users = ARENA_NEW(arena, struct pusch_user_plan, settings->users.count);
    plan->layers = ARENA_NEW(arena, struct pusch_layer_plan, settings->layer_count);
    plan->largest_block = &plan->format->transport;
    bool made = plan->users && plan->layers;
    for (size_t i = 0; i < LTE_MOST_LAYERS; i++) {
        plan->ranks[i] = settings->ranks[i];
        for (uint32_t q = 0; q < plan->ranks[i].count; q++)
            made = made && pusch_format_prepare(&plan->ranks[i].of[q], arena);
    }
    for (size_t i = 0; made && i < settings->users.count; i++)
        made = init_user(plan, i, arena);
    return made;
}

/* Whether the symbols of a subframe can meet different channels. */
static bool channel_moves(const struct pusch_settings *settings)
{
    const struct fading_config *fading = &settings->channel.fading;
    bool moves = fading->kind == FADING_PER_SYMBOL || fading->doppler_hz > 0;
    for (size_t user = 0; user < settings->users.count; user++)
        moves |= distribution_is_used(&pusch_user(settings, user)->path.frequency_offset_hz);
    return moves;
}

static bool init_bands(struct pusch_plan *plan, struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    plan->patches = ARENA_NEW(arena, struct patch, settings->band_count);
    plan->grids = ARENA_NEW(arena, struct grid_plan, settings->band_count);
    if (!plan->patches || !plan->grids)
        return false;
    plan->channel_rows = channel_moves(settings) ? plan->numerology.symbols : 1;
    for (size_t b = 0; b < settings->band_count; b++) {
        const int32_t first_prb = pusch_user(settings, settings->bands[b].users[0])->first_prb;
        plan->patches[b] =
            (struct patch){0, plan->numerology.symbols,
                           lte_prb_subcarrier(&settings->cell.lte, (uint32_t)first_prb),
                           plan->format->subcarriers};
        plan->allocation.most_layers =
            MAX(plan->allocation.most_layers, settings->bands[b].layer_count);
        struct patch rows = plan->patches[b];
        rows.symbols = plan->channel_rows;
        if (!grid_plan_init(&plan->grids[b], &plan->fading, &plan->numerology, &rows, arena))
            return false;
    }
    const struct waveform_config config = pusch_waveform_config(plan);
    return settings->channel.model == MODEL_GRID ||
           waveform_plan_init(&plan->waveform, &config, arena);
}

const struct pusch_plan *pusch_plan_create(const struct pusch_settings *settings, uint32_t rounds,
                                           const struct plan_setup *setup, struct arena *arena)
{
    struct pusch_plan *plan = ARENA_NEW(arena, struct pusch_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct pusch_plan){.settings = settings,
                                .setup = setup,
                                .stages = receiver_stages(&settings->receiver.choice, setup->isa),
                                .detector =
                                    part_at(pusch_detectors, settings->receiver.dtx, setup->isa),
                                .dtx_thresholds = ARENA_NEW(arena, float, setup->point_count),
                                .format = plan->ranks[pusch_user(settings, 0)->rank - 1].of,
                                .antennas = settings->channel.fading.antennas};
    plan->allocation = (struct pusch_allocation){plan->format, plan->antennas,
                                                 .options = settings->receiver.choice.options};
    plan->numerology = cell_uplink_numerology(&settings->cell.lte, plan->prefixes);
    const bool made =
        !arena->failed &&
        fading_plan_init(&plan->fading, &settings->channel.fading, LTE_SUBFRAME_S,
                         plan->numerology.symbols, arena) &&
        fading_plan_rounds(&plan->fading, rounds, LTE_ROUND_TRIP * LTE_SUBFRAME_S, arena) &&
        init_users(plan, arena) && init_bands(plan, arena) &&
        (arena->counting || pusch_set_thresholds(plan));
    return made ? plan : NULL;
}
