/* Makes the plan: codes, routes, channel and estimators. */
#include "sim/links/plp/plan.h"
#include "core/units.h"

static bool plan_codes(struct plp_plan *plan, struct arena *arena)
{
    const struct bicm_format *codings = plan->settings->codings;
    for (uint32_t id = 0; id < plan->settings->pipe_count; id++) {
        const uint32_t same = plp_first_alike(plan->settings, id);
        plan->bicms[id] = same < id ? plan->bicms[same] : bicm_create(codings[id], arena);
        if (!plan->bicms[id])
            return false;
    }
    return true;
}

/* The receiver knows each frame's length, and of the pipes' places only what the message says. */
static bool plan_routes(struct plp_plan *plan, struct arena *arena)
{
    const struct plp_settings *settings = plan->settings;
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
    for (uint32_t id = 0; id < settings->pipe_count; id++) {
        const struct pipe_route *route = &plan->received.pipes[id];
        for (uint32_t cell = 0; route->places && cell < route->cells; cell++)
            plan->wanted[route->places[cell] / plan->grid.stride] = true;
    }
    return true;
}

/* Each transmitter's taps span a cluster, which gets a sample's margin at both ends. */
static struct channel_prior prior_of(const struct broadcast_config *air)
{
    const struct delay_profile *profile = &air->fading->profile;
    double first_s = INFINITY;
    double last_s = 0;
    for (uint32_t tap = 0; tap < profile->taps; tap++) {
        first_s = fmin(first_s, profile->delay_s[tap] - 1 / air->sample_rate_hz);
        last_s = fmax(last_s, profile->delay_s[tap] + 1 / air->sample_rate_hz);
    }
    struct channel_prior prior = {air->fading->doppler_hz, air->transmitter_count};
    for (uint32_t i = 0; i < air->transmitter_count; i++)
        prior.clusters[i] = (struct delay_cluster){air->transmitters[i].delay_s + first_s,
                                                   air->transmitters[i].delay_s + last_s,
                                                   air->transmitters[i].power};
    return prior;
}

static bool plan_estimators(struct plp_plan *plan, const struct plan_setup *setup,
                            struct arena *arena)
{
    if (plan->settings->receiver.estimator == PLP_ESTIMATOR_IDEAL)
        return true;
    const struct channel_prior prior = prior_of(&plan->settings->air);
    plan->estimators = ARENA_NEW(arena, struct estimator, setup->point_count);
    for (size_t point = 0; plan->estimators && point < setup->point_count; point++)
        if (!estimator_init(&plan->estimators[point], &plan->grid, &prior,
                            db_to_power(-setup->snr_db[point]) + plan->interference, arena))
            return false;
    return plan->estimators;
}

const void *plp_create(const void *memory, const struct plan_setup *setup, struct arena *arena)
{
    const struct plp_settings *settings = memory;
    struct plp_plan *plan = ARENA_NEW(arena, struct plp_plan, 1);
    if (!plan)
        return NULL;
    plan->settings = settings;
    plan->seed = setup->seed;
    if (settings->obstacle)
        return plan;
    const uint32_t peaks_size = settings->ofdm.fft * (uint32_t)settings->peaks.oversampling;
    plan->peaks_to_time = fft_create(peaks_size, FFT_BACKWARD, arena);
    plan->peaks_to_bins = fft_create(peaks_size, FFT_FORWARD, arena);
    plan->noise_amplitudes = setup->noise_amplitudes;
    /* Boosted pilots interfere too. */
    if (settings->air.waveform)
        plan->interference = broadcast_interference(&settings->air) * settings->symbol_power /
                             settings->air.carriers;
    const bool planned = ofdm_grid_init(&plan->grid, &settings->ofdm, settings->data_symbols,
                                        settings->frame_count, arena) &&
                         plan_codes(plan, arena) && plan_routes(plan, arena) &&
                         broadcast_plan_init(&plan->air, &settings->air, arena) &&
                         plan_estimators(plan, setup, arena);
    return planned && !arena->failed ? plan : NULL;
}
