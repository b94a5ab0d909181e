/* Makes the plan: codes, routes, channel and receiver. */
#include "sim/legs/broadcast/plan.h"

#include <string.h>

#include "core/units.h"

/* PLPs with the same code and modulation share its tables. */
static bool plan_codes(struct broadcast_plan *plan, struct arena *arena)
{
    const struct plp_format *formats = plan->settings->formats;
    for (uint32_t id = 0; id < plan->settings->plp_count; id++) {
        uint32_t same = 0;
        while (memcmp(&formats[same].coding, &formats[id].coding, sizeof formats->coding) != 0)
            same++;
        plan->bicms[id] = same < id ? plan->bicms[same] : bicm_create(formats[id].coding, arena);
        if (!plan->bicms[id])
            return false;
    }
    return true;
}

/* The receiver knows each frame's length, and of the PLPs' places only what the message says. */
static bool plan_routes(struct broadcast_plan *plan, struct arena *arena)
{
    const struct broadcast_settings *settings = plan->settings;
    struct plp_layout *parsed = ARENA_NEW(arena, struct plp_layout, settings->frame_count);
    plan->wanted = ARENA_NEW(arena, bool, plan->grid.symbols);
    if (!parsed || !plan->wanted)
        return false;
    for (uint32_t frame = 0; frame < settings->frame_count; frame++) {
        struct signalling_message message;
        parsed[frame].cells = settings->layouts[frame].cells;
        if (!signalling_pack(&settings->layouts[frame], settings->signalling, &message) ||
            !signalling_parse(&message, settings->signalling, &parsed[frame]))
            return false;
    }
    const struct frame_cycle sent = {settings->frame_count, settings->layouts, settings->formats};
    const struct frame_cycle received = {settings->frame_count, parsed, settings->formats};
    plan->sent = settings->routes;
    if (!routes_place(&plan->sent, &sent, plan->grid.places, arena) ||
        !routes_init(&plan->received, &received, arena) ||
        !routes_place(&plan->received, &received, plan->grid.places, arena))
        return false;
    for (uint32_t id = 0; id < settings->plp_count && !arena->counting; id++) {
        const struct plp_route *route = &plan->received.plps[id];
        for (uint32_t cell = 0; route->places && cell < route->cells; cell++)
            plan->wanted[route->places[cell] / plan->grid.stride] = true;
    }
    return true;
}

/* Each transmitter's taps span a cluster, which gets a sample's margin at both ends. */
static struct channel_prior prior_of(const struct broadcast_config *config)
{
    const struct delay_profile *profile = &config->fading->profile;
    double first_s = INFINITY;
    double last_s = 0;
    for (uint32_t tap = 0; tap < profile->taps; tap++) {
        first_s = fmin(first_s, profile->delay_s[tap] - 1 / config->sample_rate_hz);
        last_s = fmax(last_s, profile->delay_s[tap] + 1 / config->sample_rate_hz);
    }
    struct channel_prior prior = {config->fading->doppler_hz, config->transmitter_count};
    for (uint32_t i = 0; i < config->transmitter_count; i++)
        prior.clusters[i] = (struct delay_cluster){config->transmitters[i].delay_s + first_s,
                                                   config->transmitters[i].delay_s + last_s,
                                                   config->transmitters[i].power};
    return prior;
}

static bool plan_receiver(struct broadcast_plan *plan, struct arena *arena)
{
    const struct receiver_choice *choice = &plan->settings->receiver.choice;
    const struct plan_setup *setup = plan->setup;
    plan->prior = prior_of(&plan->settings->propagation);
    plan->stages = receiver_stages(choice, setup->isa);
    if (!plan->stages || !plan->stages->plan)
        return true;
    double *noise = ARENA_NEW(arena, double, setup->point_count);
    if (!noise)
        return false;
    for (size_t point = 0; point < setup->point_count; point++)
        noise[point] = db_to_power(-setup->snr_db[point]) + plan->interference;
    const struct atsc3_knowledge known = {
        &plan->grid,
        plan->channel.config.fading->antennas,
        setup->point_count,
        choice->options,
        receiver_is_told(choice->chosen, "delay_clusters") ? &plan->prior : NULL,
        receiver_is_told(choice->chosen, "noise_variance") ? noise : NULL};
    plan->receiver = plan->stages->plan(&known, arena);
    return plan->receiver;
}

const struct broadcast_plan *broadcast_plan_create(const struct broadcast_settings *settings,
                                                   const struct plan_setup *setup,
                                                   struct arena *arena)
{
    struct broadcast_plan *plan = ARENA_NEW(arena, struct broadcast_plan, 1);
    if (!plan)
        return NULL;
    plan->settings = settings;
    plan->setup = setup;
    if (settings->cannot_run)
        return plan;
    const uint32_t peaks_size = settings->ofdm.fft * (uint32_t)settings->peaks.oversampling;
    plan->peaks_to_time = fft_create(peaks_size, FFT_BACKWARD, arena);
    plan->peaks_to_bins = fft_create(peaks_size, FFT_FORWARD, arena);
    /* Boosted pilots interfere too. */
    if (settings->propagation.waveform)
        plan->interference = broadcast_interference(&settings->propagation) *
                             settings->symbol_power / settings->propagation.carriers;
    const bool planned = ofdm_grid_init(&plan->grid, &settings->ofdm, settings->data_symbols,
                                        settings->frame_count, arena) &&
                         plan_codes(plan, arena) && plan_routes(plan, arena) &&
                         broadcast_channel_init(&plan->channel, &settings->propagation, arena) &&
                         plan_receiver(plan, arena);
    return planned && !arena->failed ? plan : NULL;
}
