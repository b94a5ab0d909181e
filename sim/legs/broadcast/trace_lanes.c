/* One trial: what its signals measure, and their recording. */
#include "core/random_lanes.h"
#include "core/units.h"
#include "sim/legs/broadcast/stages_lanes.h"

enum power { SENT, RECEIVED, NOISE, INTERFERENCE, ESTIMATOR_ERROR, EXPECTED_ERROR, POWERS };

/* Means over the data carriers of the data symbols on all antennas. */
static void add_powers(const struct broadcast_plan *plan, struct broadcast_workspace *work,
                       struct value *out)
{
    static const char *const names[POWERS] = {
        "sent", "received", "noise", "interference", "estimator_error", "expected_estimator_error"};
    const struct ofdm_grid *grid = &plan->grid;
    const bool estimates = broadcast_has_estimate(work) &&
                           !receiver_is_told(plan->settings->receiver.choice.chosen, "channel");
    double sums[POWERS] = {0};
    double count = 0;
    for (uint32_t row = 0; row < plan->settings->propagation.fading->antennas * grid->symbols;
         row++) {
        const uint32_t symbol = row % grid->symbols;
        const struct symbol_pattern *pattern = ofdm_pattern(grid, symbol);
        if (grid->kinds[symbol] < SYMBOL_DATA)
            continue;
        const struct channel_estimate estimate =
            estimates ? broadcast_estimate(plan, work, row / grid->symbols, symbol)
                      : (struct channel_estimate){ofdm_row(grid, work->response, row)};
        for (uint32_t i = 0; i < pattern->data_count; i++) {
            const uint32_t k = pattern->data_carriers[i];
            const float complex sent = iq_get(ofdm_row(grid, work->sent, symbol), k);
            const float complex signal = iq_get(ofdm_row(grid, work->signal, row), k);
            const float complex response = iq_get(ofdm_row(grid, work->response, row), k);
            sums[SENT] += energy_of(sent);
            sums[RECEIVED] += energy_of(signal);
            sums[NOISE] += energy_of(plan->setup->noise_amplitudes[0] *
                                     iq_get(ofdm_row(grid, work->noise, row), k));
            sums[INTERFERENCE] += energy_of(signal - response * sent);
            sums[ESTIMATOR_ERROR] += energy_of(iq_get(estimate.response, k) - response);
            sums[EXPECTED_ERROR] += estimate.error;
        }
        count += pattern->data_count;
    }
    const size_t known = !estimates ? ESTIMATOR_ERROR : plan->stages ? POWERS : EXPECTED_ERROR;
    for (size_t i = 0; i < known; i++)
        value_add_float(out, names[i], (float)(sums[i] / count));
    if (plan->settings->peaks.reduction == PEAKS_CLIPPED)
        value_add_float(out, "distortion", (float)work->distortion);
}

/* At unit mean power. The noise is as strong as in the trial, but drawn anew for the band. */
static void record(const struct broadcast_plan *plan, const struct broadcast_workspace *work,
                   struct trace *trace)
{
    const struct broadcast_config *config = &plan->channel.config;
    const size_t count = plan->channel.samples;
    const uint32_t channels = trace->record_sent ? 1 : config->fading->antennas;
    float complex *samples = ARENA_NEW(trace->arena, float complex, (count * channels));
    float complex *scratch = ARENA_NEW(trace->arena, float complex, (size_t)2 * config->fft);
    const struct iq_arrays noise = iq_new(trace->arena, count);
    if (trace->arena->failed)
        return;
    const float scale = (float)(1 / sqrt(plan->settings->symbol_power));
    const float amplitude =
        trace->record_sent ? 0 : plan->setup->noise_amplitudes[0] * sqrtf((float)config->fft);
    const bool from_waveform = config->waveform && !trace->record_sent;
    for (uint32_t channel = 0; channel < channels; channel++) {
        const struct iq_arrays received =
            iq_at(work->signal, channel * ofdm_grid_size(&plan->grid));
        if (!from_waveform)
            ofdm_modulate(&plan->grid, trace->record_sent ? work->sent : received,
                          plan->channel.to_time, scratch, channels, &samples[channel]);
        random_row_gaussians(
            (struct row_stream){plan->setup->seed, trace->trial, DRAW_RECORDING, channel}, 0, count,
            noise.re, noise.im);
        for (size_t i = 0; i < count; i++) {
            float complex *sample = &samples[i * channels + channel];
            *sample =
                scale * ((from_waveform ? work->fader.waveform[channel * count + i] : *sample) +
                         amplitude * iq_get(noise, i));
        }
    }
    *trace->recording = (struct recording){config->sample_rate_hz, channels, count, samples};
}

void broadcast_trace(const struct broadcast_plan *plan, struct broadcast_workspace *work,
                     struct trace *trace)
{
    const struct broadcast_settings *settings = plan->settings;
    if (!settings->cannot_run) {
        add_powers(plan, work, value_add(trace->stages, "powers", VALUE_MAP));
        struct value *ratios =
            settings->peaks.measure ? value_add(trace->stages, "papr_db", VALUE_LIST) : NULL;
        for (uint32_t i = 0; i < work->peaks.count; i++)
            value_add_float(ratios, NULL, work->peaks.db[i]);
        if (trace->recording)
            record(plan, work, trace);
    } else if (!settings->bare) {
        value_add_text(trace->stages, "cannot_run", settings->cannot_run);
    }
    broadcast_trace_cells(settings, trace);
}
