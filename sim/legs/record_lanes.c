/* Records one uplink trial through the waveform model. */
#include "sim/legs/record_lanes.h"

/* The users as they leave their antennas: no fading and no offsets, but their power. */
static bool take_away_channel(struct waveform_config *config, struct waveform_traffic *traffic,
                              struct arena *arena)
{
    struct fading_config clear = {.kind = FADING_NONE, .antennas = 1};
    struct fading_plan *fading = ARENA_NEW(arena, struct fading_plan, 1);
    struct waveform_source *sources =
        ARENA_NEW(arena, struct waveform_source, traffic->source_count);
    struct path *paths = ARENA_NEW(arena, struct path, traffic->source_count);
    vcomplex *unit_gain = ARENA_NEW(arena, vcomplex, 1);
    if (!fading || !sources || !paths || !unit_gain ||
        !profile_get(PROFILE_AWGN, 0, &clear.profile, arena))
        return false;
    *unit_gain = vc_splat(1.0F);
    for (size_t i = 0; i < traffic->source_count; i++) {
        paths[i] =
            (struct path){.amplitude = traffic->sources[i].path->amplitude, .gains = unit_gain};
        sources[i] = traffic->sources[i];
        sources[i].path = &paths[i];
    }
    traffic->sources = sources;
    config->fading = fading;
    return fading_plan_init(fading, &clear, LTE_SUBFRAME_S, config->numerology->symbols, arena);
}

void record_uplink(const struct lte_cell *cell, struct waveform_config config,
                   struct waveform_traffic traffic, struct batch batch, float noise_amplitude,
                   struct trace *trace)
{
    struct arena *arena = trace->arena;
    if (trace->record_sent && !take_away_channel(&config, &traffic, arena))
        return;
    config.fft_size = config.fft_size ? config.fft_size : lte_fft_size(cell);
    config.window_advance_s = 0;
    config.with_prefixes = true;
    struct waveform_plan plan;
    struct waveform_scratch *scratch =
        waveform_plan_init(&plan, &config, arena) ? waveform_scratch_create(&plan, arena) : NULL;
    if (!scratch)
        return;
    const uint32_t antennas = config.fading->config.antennas;
    *trace->recording = (struct recording){
        plan.bands->rate_hz, antennas, plan.bands->samples,
        ARENA_NEW(arena, float complex, ((size_t)antennas * plan.bands->samples))};
    if (trace->recording->samples)
        waveform_record(&plan, scratch, &traffic, batch, (uint32_t)(trace->trial % LANES),
                        trace->record_sent ? 0 : noise_amplitude, trace->recording->samples);
}
