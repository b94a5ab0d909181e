/* `trace --sigmf`: one trial's samples across the whole band, whichever model the scenario uses. */
#include "sim/links/pucch/chain_lanes.h"

/* The users as they leave their antennas: no fading, no offsets and no noise, but their power. */
static bool take_away_channel(struct pucch_plan *plan, struct pucch_workspace *work,
                              struct arena *arena)
{
    struct fading_config clear = {.kind = FADING_NONE, .antennas = 1};
    profile_get(PROFILE_AWGN, 0, &clear.profile);
    for (uint32_t user = 0; user < plan->settings->user_count; user++)
        work->users[user].timing_offset_us = work->users[user].frequency_offset_hz = (vfloat){0};
    plan->antennas = 1;
    return fading_plan_init(&plan->fading, &clear, LTE_SUBFRAME_S, plan->numerology.symbols, arena);
}

void pucch_record(const struct pucch_plan *plan, const struct pucch_workspace *drawn,
                  struct link_trace *trace)
{
    struct recording *recording = trace->recording;
    struct arena *arena = trace->arena;
    struct pucch_plan own = *plan;
    struct pucch_workspace *work = chain_workspace(plan, true, arena);
    if (!work)
        return;
    work->batch = drawn->batch;
    work->sequences = drawn->sequences;
    memcpy(work->users, drawn->users, plan->settings->user_count * sizeof *work->users);
    if (trace->record_sent && !take_away_channel(&own, work, arena))
        return;

    struct waveform_config config = pucch_waveform_config(&own);
    config.fft_size = config.fft_size ? config.fft_size : lte_fft_size(&plan->settings->cell.lte);
    config.window_advance_s = 0;
    config.with_prefixes = true;
    struct waveform_plan waveform;
    struct waveform_scratch *scratch = waveform_plan_init(&waveform, &config, arena)
                                           ? waveform_scratch_create(&waveform, arena)
                                           : NULL;
    if (!scratch)
        return;
    *recording = (struct recording){
        waveform.bands->rate_hz, own.antennas, waveform.bands->samples,
        ARENA_NEW(arena, float complex, (size_t)own.antennas *waveform.bands->samples)};
    if (!recording->samples)
        return;
    chain_noise(&own, work);
    const struct waveform_traffic traffic =
        chain_traffic(&own, &waveform, work, 0, own.emission_count, work->noise);
    waveform_record(&waveform, scratch, &traffic, work->batch, (uint32_t)(trace->trial % LANES),
                    trace->record_sent ? 0 : plan->noise_amplitudes[0], recording->samples);
}
