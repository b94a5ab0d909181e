/* One trial: what its signals measure, each pipe's outcome, and the recording. */
#include "core/random_lanes.h"
#include "core/units.h"
#include "sim/links/plp/stages_lanes.h"

enum power { SENT, RECEIVED, NOISE, INTERFERENCE, ESTIMATOR_ERROR, EXPECTED_ERROR, POWERS };

/* Means over the data carriers of the data symbols on all antennas. */
static void add_powers(const struct plp_plan *plan, struct plp_workspace *work, struct value *out)
{
    static const char *const names[POWERS] = {
        "sent", "received", "noise", "interference", "estimator_error", "expected_estimator_error"};
    const struct ofdm_grid *grid = &plan->grid;
    double sums[POWERS] = {0};
    double count = 0;
    for (uint32_t row = 0; row < plan->settings->air.fading->antennas * grid->symbols; row++) {
        const uint32_t symbol = row % grid->symbols;
        const struct symbol_pattern *pattern = ofdm_pattern(grid, symbol);
        if (grid->kinds[symbol] < SYMBOL_DATA)
            continue;
        const struct split estimate = plp_estimate(plan, work, 0, row / grid->symbols, symbol);
        for (uint32_t i = 0; i < pattern->data_count; i++) {
            const uint32_t k = pattern->data_carriers[i];
            const float complex sent = split_get(ofdm_row(grid, work->sent, symbol), k);
            const float complex signal = split_get(ofdm_row(grid, work->signal, row), k);
            const float complex response = split_get(ofdm_row(grid, work->response, row), k);
            sums[SENT] += energy_of(sent);
            sums[RECEIVED] += energy_of(signal);
            sums[NOISE] += energy_of(plan->noise_amplitudes[0] *
                                     split_get(ofdm_row(grid, work->noise, row), k));
            sums[INTERFERENCE] += energy_of(signal - response * sent);
            sums[ESTIMATOR_ERROR] += energy_of(split_get(estimate, k) - response);
            sums[EXPECTED_ERROR] += plan->estimators ? plan->estimators->error[symbol] : 0;
        }
        count += pattern->data_count;
    }
    for (size_t i = 0; i < (plan->estimators ? POWERS : ESTIMATOR_ERROR); i++)
        value_add_float(out, names[i], (float)(sums[i] / count));
    if (plan->settings->peaks.reduction == PEAKS_CLIPPED)
        value_add_float(out, "distortion", (float)work->distortion);
}

static void add_outcomes(const struct plp_plan *plan, const struct plp_workspace *work,
                         struct value *list)
{
    for (uint32_t id = 0; id < plan->settings->pipe_count; id++) {
        struct value *out = value_add(list, NULL, VALUE_MAP);
        value_add_text(out, "id", plan->settings->ids[id]);
        value_add_integer(out, "blocks", plan->received.pipes[id].whole_blocks);
        value_add_integer(out, "block_errors", work->outcomes[id].block_errors);
        value_add_integer(out, "bit_errors", (int64_t)work->outcomes[id].bit_errors);
        value_add_integer(out, "iterations", (int64_t)work->outcomes[id].iterations);
    }
}

/* Each symbol with its guard, into out[sample * channels]. `scratch` holds two transforms. */
static void modulate(const struct plp_plan *plan, struct split cells, float complex *scratch,
                     size_t channels, float complex *out)
{
    const struct broadcast_config *air = &plan->air.config;
    float complex *samples = &scratch[air->fft];
    for (uint32_t symbol = 0; symbol < air->symbols; symbol++) {
        split_to_bins(ofdm_row(&plan->grid, cells, symbol), air->carriers, scratch, air->fft);
        fft_run(plan->air.to_time, scratch, samples);
        for (size_t i = 0; i < air->guard + air->fft; i++, out += channels)
            *out = samples[(i + air->fft - air->guard) % air->fft];
    }
}

/* At unit mean power. The noise is as strong as in the trial, but drawn anew for the band. */
static void record(const struct plp_plan *plan, const struct plp_workspace *work,
                   struct trace *trace)
{
    const struct broadcast_config *air = &plan->air.config;
    const size_t count = plan->air.samples;
    const uint32_t channels = trace->record_sent ? 1 : air->fading->antennas;
    float complex *samples = ARENA_NEW(trace->arena, float complex, (count * channels));
    float complex *scratch = ARENA_NEW(trace->arena, float complex, (size_t)2 * air->fft);
    const struct split noise = split_new(trace->arena, count);
    if (trace->arena->failed)
        return;
    const float scale = (float)(1 / sqrt(plan->settings->symbol_power));
    const float amplitude =
        trace->record_sent ? 0 : plan->noise_amplitudes[0] * sqrtf((float)air->fft);
    const bool from_air = air->waveform && !trace->record_sent;
    for (uint32_t channel = 0; channel < channels; channel++) {
        const struct split received = split_at(work->signal, channel * ofdm_grid_size(&plan->grid));
        if (!from_air)
            modulate(plan, trace->record_sent ? work->sent : received, scratch, channels,
                     &samples[channel]);
        random_row_gaussians((struct row_stream){plan->seed, trace->trial, DRAW_RECORDING, channel},
                             0, count, noise.re, noise.im);
        for (size_t i = 0; i < count; i++) {
            float complex *sample = &samples[i * channels + channel];
            *sample = scale * ((from_air ? work->air.air[channel * count + i] : *sample) +
                               amplitude * split_get(noise, i));
        }
    }
    *trace->recording = (struct recording){air->sample_rate_hz, channels, count, samples};
}

void plp_trace(const void *memory, void *workspace, struct trace *trace)
{
    const struct plp_plan *plan = memory;
    const struct plp_settings *settings = plan->settings;
    struct plp_workspace *work = workspace;
    if (!settings->obstacle) {
        plp_send(plan, work, trace->trial);
        plp_receive(plan, work, 0);
        add_outcomes(plan, work, value_add(trace->stages, "plps", VALUE_LIST));
        add_powers(plan, work, value_add(trace->stages, "powers", VALUE_MAP));
        struct value *ratios =
            settings->peaks.measure ? value_add(trace->stages, "papr_db", VALUE_LIST) : NULL;
        for (uint32_t symbol = 0; symbol < plan->grid.symbols; symbol++)
            if (plan->grid.kinds[symbol] >= SYMBOL_DATA)
                value_add_float(ratios, NULL, work->papr_db[symbol]);
        if (trace->recording)
            record(plan, work, trace);
    } else if (!settings->bare) {
        value_add_text(trace->stages, "cannot_run", settings->obstacle);
    }
    plp_trace_cells(settings, trace);
    trace->figure_is_static = true;
    if (trace->figure)
        plp_draw_chart(settings, trace->figure, trace->arena);
}
