#include "channel/waveform_lanes.h"

#include "channel/delay_line_lanes.h"
#include "core/lane_math.h"
#include "core/samples_lanes.h"

/* Vector loops may run this many samples past an end. */
enum { OVERRUN = 4 * MOST_LANES };

struct waveform_scratch {
    struct ofdm_scratch ofdm;
    struct delay_line line;
    float complex *sent;     /* all zeros between sources, with a margin on both sides */
    float complex *received; /* [band][antenna][stride] */
    size_t stride;
};

struct waveform_scratch *waveform_scratch_create(const struct waveform_plan *plan,
                                                 struct arena *arena)
{
    struct waveform_scratch *scratch = ARENA_NEW(arena, struct waveform_scratch, 1);
    if (!scratch || !delay_line_init(&scratch->line, plan, arena))
        return NULL;
    size_t size = 0;
    size_t reach = 0;
    for (size_t i = 0; i < plan->band_count; i++) {
        size = MAX(size, (size_t)plan->bands[i].size + OVERRUN);
        reach = MAX(reach, plan->bands[i].reach);
        scratch->stride = MAX(scratch->stride, (size_t)plan->bands[i].samples + OVERRUN);
    }
    scratch->ofdm = (struct ofdm_scratch){ARENA_NEW(arena, float complex, size),
                                          ARENA_NEW(arena, float complex, size),
                                          ARENA_NEW(arena, float complex, size)};
    float complex *sent = ARENA_NEW(arena, float complex, scratch->stride + 2 * reach);
    scratch->received =
        ARENA_NEW(arena, float complex,
                  plan->band_count * plan->config.fading->config.antennas * scratch->stride);
    if (arena->failed)
        return NULL;
    scratch->sent = sent + reach;
    return scratch;
}

static float complex *received_on(const struct waveform_plan *plan,
                                  const struct waveform_scratch *scratch, const struct band *band,
                                  size_t antenna)
{
    const size_t signal =
        (size_t)(band - plan->bands) * plan->config.fading->config.antennas + antenna;
    return &scratch->received[signal * scratch->stride];
}

static void shift_frequency(float complex *samples, struct span span, float turns_per_sample)
{
    for (int32_t n = span.first; n < span.end; n += VECTOR_SAMPLES) {
        const vcomplex turn = lane_phasor((samples_positions() + (float)n) * turns_per_sample);
        samples_store(&samples[n], samples_turn(samples_load(&samples[n]), turn));
    }
}

/* A window that opens early sees the same as one on time does of a signal that comes late. */
static void add_source(const struct waveform_plan *plan, struct waveform_scratch *scratch,
                       const struct waveform_source *source, uint32_t lane)
{
    const struct band *band = plan->patches[source->patch].band;
    const struct fading_plan *fading = plan->config.fading;
    const struct path *path = source->path;
    const double delay_s = (double)path->delay_s[lane] + plan->config.window_advance_s;
    const double offset_hz = (double)path->frequency_hz[lane];
    const double centre_hz = band->centre * plan->config.numerology->spacing_hz;
    /* The offset's phase is zero at the receiver's time 0, as in the grid model. */
    const float complex factor =
        path->amplitude[lane] * (float complex)phasor((offset_hz - centre_hz) * delay_s);

    const struct span span = ofdm_modulate(&plan->patches[source->patch], source->sent, lane,
                                           factor, &scratch->ofdm, scratch->sent);
    if (offset_hz != 0)
        shift_frequency(scratch->sent, span, (float)(offset_hz / band->rate_hz));
    delay_line_place(&scratch->line, plan, band, delay_s);
    const size_t gains_per_antenna = (size_t)fading->terms * fading->config.profile.taps;
    for (size_t antenna = 0; antenna < fading->config.antennas; antenna++)
        delay_line_run(&scratch->line, plan, band, &path->gains[antenna * gains_per_antenna], lane,
                       scratch->sent, span, received_on(plan, scratch, band, antenna));
    memset(&scratch->sent[span.first], 0, (size_t)(span.end - span.first) * sizeof *scratch->sent);
}

/* Only the samples that segments cover are ever written. */
static void clear_received(const struct waveform_plan *plan, struct waveform_scratch *scratch)
{
    for (size_t i = 0; i < plan->band_count; i++) {
        const struct band *band = &plan->bands[i];
        const struct segment *last = &band->segments[band->segment_count - 1];
        const size_t first = band->segments[0].first;
        for (size_t antenna = 0; antenna < plan->config.fading->config.antennas; antenna++)
            memset(received_on(plan, scratch, band, antenna) + first, 0,
                   (last->first + last->length - first) * sizeof *scratch->received);
    }
}

/* False if nothing was sent, which leaves the received samples as they were. */
static bool add_sources(const struct waveform_plan *plan, struct waveform_scratch *scratch,
                        const struct waveform_traffic *traffic, uint32_t lane)
{
    bool any = false;
    for (size_t i = 0; i < traffic->source_count; i++) {
        if (!traffic->sources[i].sending[lane])
            continue;
        if (!any)
            clear_received(plan, scratch);
        any = true;
        add_source(plan, scratch, &traffic->sources[i], lane);
    }
    return any;
}

static size_t elements_of(const struct patch *patch)
{
    return (size_t)patch->symbols * patch->subcarriers;
}

void waveform_propagate(const struct waveform_plan *plan, struct waveform_scratch *scratch,
                        const struct waveform_traffic *traffic)
{
    const size_t antennas = plan->config.fading->config.antennas;
    const struct waveform_sink *end = traffic->sinks + traffic->sink_count;
    for (const struct waveform_sink *sink = traffic->sinks; sink < end; sink++)
        for (size_t antenna = 0; antenna < antennas; antenna++)
            memset(&sink->received[antenna * sink->antenna_stride], 0,
                   elements_of(&plan->config.patches[sink->patch]) * sizeof(vcomplex));
    for (uint32_t lane = 0; lane < LANES; lane++) {
        if (!add_sources(plan, scratch, traffic, lane))
            continue;
        for (const struct waveform_sink *sink = traffic->sinks; sink < end; sink++)
            for (size_t antenna = 0; antenna < antennas; antenna++)
                ofdm_demodulate(
                    &plan->patches[sink->patch],
                    received_on(plan, scratch, plan->patches[sink->patch].band, antenna),
                    &scratch->ofdm, lane, &sink->received[antenna * sink->antenna_stride]);
    }
}

/* Adds the patch's elements, times a factor, to the samples that the FFT windows hold. */
static void add_to_windows(const struct waveform_patch *patch, struct waveform_scratch *scratch,
                           const vcomplex *elements, uint32_t lane, float factor,
                           float complex *samples)
{
    const struct band *band = patch->band;
    ofdm_modulate(patch, elements, lane, factor, &scratch->ofdm, scratch->sent);
    for (uint32_t l = 0; l < patch->patch.symbols; l++) {
        const uint32_t first = band->window[patch->patch.first_symbol + l];
        for (uint32_t n = first; n < first + band->size; n++)
            samples[n] += scratch->sent[n];
    }
    memset(scratch->sent, 0, band->samples * sizeof *scratch->sent);
}

static void add_noise(const struct waveform_plan *plan, struct waveform_scratch *scratch,
                      const struct waveform_traffic *traffic, struct batch batch, uint32_t lane,
                      uint32_t antenna, float amplitude, float complex *signal,
                      float complex *noise)
{
    enum { RUN = 64 };
    const struct band *band = plan->bands;
    for (uint32_t first = 0; first < band->samples; first += RUN) {
        vcomplex run[RUN];
        random_gaussians(stream_of(batch, DRAW_RECORDING, antenna), first, RUN, run);
        for (uint32_t n = first; n < MIN(first + RUN, band->samples); n++)
            noise[n] = amplitude * vc_lane(run[n - first], lane);
    }
    for (size_t i = 0; i < traffic->sink_count; i++) {
        const struct waveform_sink *sink = &traffic->sinks[i];
        vcomplex *elements = &sink->received[antenna * sink->antenna_stride];
        add_to_windows(&plan->patches[sink->patch], scratch, elements, lane, amplitude, signal);
        ofdm_demodulate(&plan->patches[sink->patch], noise, &scratch->ofdm, lane, elements);
        add_to_windows(&plan->patches[sink->patch], scratch, elements, lane, -1, signal);
    }
    for (uint32_t n = 0; n < band->samples; n++)
        signal[n] += noise[n];
}

void waveform_record(const struct waveform_plan *plan, struct waveform_scratch *scratch,
                     const struct waveform_traffic *traffic, struct batch batch, uint32_t lane,
                     float noise_amplitude, float complex *samples)
{
    const struct band *band = plan->bands;
    const uint32_t antennas = plan->config.fading->config.antennas;
    if (!add_sources(plan, scratch, traffic, lane))
        clear_received(plan, scratch);
    /* The output serves as scratch until it is filled. */
    for (uint32_t antenna = 0; antenna < antennas; antenna++)
        add_noise(plan, scratch, traffic, batch, lane, antenna, noise_amplitude,
                  received_on(plan, scratch, band, antenna), samples);
    for (size_t n = 0; n < band->samples; n++)
        for (size_t antenna = 0; antenna < antennas; antenna++)
            *samples++ = received_on(plan, scratch, band, antenna)[n];
}
