#include "channel/waveform.h"

#include "core/units.h"

/* Patches with at least this many empty subcarriers between them go into separate bands. */
enum { BAND_GAP = 48 };

/* Relative errors in amplitude, at their worst. */
static const double interpolation_error = 2e-4;
static const double fading_error = 5e-4;

static int32_t end_of(const struct patch *patch)
{
    return patch->first_subcarrier + (int32_t)patch->subcarriers;
}

/* The band that starts at the lowest patch without one, and takes in every patch near it. */
static bool gather_band(struct waveform_plan *plan, struct band *band)
{
    const struct waveform_config *config = &plan->config;
    band->lowest = INT32_MAX;
    for (size_t i = 0; i < config->patch_count; i++)
        if (!plan->patches[i].band)
            band->lowest = MIN(band->lowest, config->patches[i].first_subcarrier);
    band->end = band->lowest;
    for (bool grew = band->lowest < INT32_MAX; grew;) {
        grew = false;
        for (size_t i = 0; i < config->patch_count; i++) {
            if (!plan->patches[i].band &&
                (config->fft_size || config->patches[i].first_subcarrier < band->end + BAND_GAP)) {
                plan->patches[i].band = band;
                band->end = MAX(band->end, end_of(&config->patches[i]));
                grew = true;
            }
        }
    }
    return band->end > band->lowest;
}

static void choose_sampling(const struct waveform_config *config, struct band *band)
{
    const struct numerology *numerology = config->numerology;
    band->centre = config->fft_size ? 0 : (band->lowest + band->end) / 2;
    band->size = config->fft_size ? config->fft_size : numerology->least_fft;
    while (!config->fft_size && band->size < 2 * (uint32_t)(band->end - band->lowest))
        band->size *= 2;
    band->rate_hz = band->size * numerology->spacing_hz;
    band->samples =
        (uint32_t)lround(numerology_start_s(numerology, numerology->symbols) * band->rate_hz);
}

/* Lagrange's interpolator of length L errs by sin(pi f)^L / sqrt(pi L / 2) at the frequency f. */
static void choose_interpolation(const struct waveform_config *config, struct band *band)
{
    const double edge = MAX(band->end - band->centre, band->centre - band->lowest) +
                        config->most_frequency_hz / config->numerology->spacing_hz;
    const double sine = sin(M_PI * fmin(edge / band->size, 0.5));
    uint32_t length = 2;
    while (length < WAVEFORM_MOST_INTERPOLATION &&
           pow(sine, length) > interpolation_error * sqrt(M_PI_2 * length))
        length += 2;
    band->interpolation = length;
    for (uint32_t i = 0; i < length; i++) {
        band->lagrange[i] = 1;
        for (uint32_t other = 0; other < length; other++)
            band->lagrange[i] /= other == i ? 1.0 : (double)i - other;
    }
    const struct delay_profile *profile = &config->fading->config.profile;
    double longest_s = 0;
    for (uint32_t tap = 0; tap < profile->taps; tap++) {
        longest_s = fmax(longest_s, profile->delay_s[tap]);
        band->mixing[tap] = (float complex)phasor(-band->centre * config->numerology->spacing_hz *
                                                  profile->delay_s[tap]);
    }
    longest_s += config->most_delay_s + config->window_advance_s;
    band->reach = (uint32_t)ceil(longest_s * band->rate_hz) + length;
}

static bool init_symbols(const struct numerology *numerology, struct band *band,
                         struct arena *arena)
{
    const size_t table_floats = 4 * (size_t)band->size;
    band->forward = fft_create(band->size, FFT_FORWARD, arena);
    band->backward = fft_create(band->size, FFT_BACKWARD, arena);
    band->window = ARENA_NEW(arena, uint32_t, numerology->symbols);
    band->phase = ARENA_NEW(arena, float complex, numerology->symbols);
    band->shift_re = ARENA_NEW(arena, float, table_floats);
    band->shift_im = ARENA_NEW(arena, float, table_floats);
    if (arena->failed)
        return false;
    for (uint32_t l = 0; l < numerology->symbols; l++) {
        band->window[l] = (uint32_t)lround(numerology_start_s(numerology, l) * band->rate_hz);
        band->phase[l] =
            (float complex)phasor(-(double)band->centre * band->window[l] / band->size);
    }
    for (size_t i = 0; !arena->counting && i < table_floats; i++) {
        const double complex turn =
            phasor(numerology->shift * (floor(0.5 * (double)i) / band->size - 1));
        band->shift_re[i] = (float)creal(turn);
        band->shift_im[i] = (float)cimag(turn);
    }
    return true;
}

static bool add_segment(const struct fading_plan *fading, struct band *band, struct segment segment,
                        struct arena *arena)
{
    segment.start = ARENA_NEW(arena, float, fading->terms);
    segment.slope = ARENA_NEW(arena, float, fading->terms);
    if (!segment.start || !segment.slope)
        return false;
    band->segments[band->segment_count++] = segment;
    if (arena->counting)
        return true;
    fading_weights(fading, segment.first / band->rate_hz, segment.symbol, segment.start);
    fading_weights(fading, (segment.first + segment.length) / band->rate_hz, segment.symbol,
                   segment.slope);
    for (uint32_t term = 0; term < fading->terms; term++)
        segment.slope[term] = (segment.slope[term] - segment.start[term]) / (float)segment.length;
    return true;
}

static bool is_received(const struct waveform_plan *plan, const struct band *band, uint32_t symbol)
{
    for (size_t i = 0; i < plan->config.patch_count; i++)
        if (plan->patches[i].band == band &&
            symbol - plan->config.patches[i].first_symbol < plan->config.patches[i].symbols)
            return true;
    return plan->config.with_prefixes;
}

/* A chord misses a path that turns through the angle a by a^2 / 8, and its mean square Doppler
 * shift is half of the largest's square. */
static bool init_segments(const struct waveform_plan *plan, struct band *band, struct arena *arena)
{
    const struct waveform_config *config = &plan->config;
    const double angle =
        2 * M_PI * config->fading->config.doppler_hz / config->numerology->spacing_hz;
    uint32_t pieces = 1;
    while (pieces < 16 && pow(angle / pieces, 2) / 16 > fading_error)
        pieces *= 2;
    band->segments =
        ARENA_NEW(arena, struct segment, (size_t)config->numerology->symbols * (pieces + 1));
    if (!band->segments)
        return false;
    for (uint32_t l = 0; l < config->numerology->symbols; l++) {
        const uint32_t begins = l == 0 ? 0 : band->window[l - 1] + band->size;
        const uint32_t length = band->size / pieces;
        if (config->with_prefixes &&
            !add_segment(config->fading, band,
                         (struct segment){l, begins, band->window[l] - begins}, arena))
            return false;
        for (uint32_t piece = 0; piece < pieces && is_received(plan, band, l); piece++)
            if (!add_segment(config->fading, band,
                             (struct segment){l, band->window[l] + piece * length, length}, arena))
                return false;
    }
    return true;
}

static bool init_patch(const struct waveform_config *config, struct waveform_patch *own,
                       struct arena *arena)
{
    own->window_ramp = ARENA_NEW(arena, float complex, own->patch.subcarriers);
    for (uint32_t k = 0; own->window_ramp && !arena->counting && k < own->patch.subcarriers; k++) {
        const double frequency_hz =
            (own->patch.first_subcarrier + (int32_t)k + config->numerology->shift) *
            config->numerology->spacing_hz;
        own->window_ramp[k] = (float complex)(phasor(frequency_hz * config->window_advance_s) /
                                              sqrt(own->band->size));
    }
    return own->window_ramp != NULL;
}

static void sort_taps(struct waveform_plan *plan)
{
    const struct delay_profile *profile = &plan->config.fading->config.profile;
    for (uint32_t tap = 0; tap < profile->taps; tap++) {
        uint32_t place = tap;
        for (;
             place > 0 && profile->delay_s[plan->taps_by_delay[place - 1]] > profile->delay_s[tap];
             place--)
            plan->taps_by_delay[place] = plan->taps_by_delay[place - 1];
        plan->taps_by_delay[place] = tap;
    }
}

bool waveform_plan_init(struct waveform_plan *plan, const struct waveform_config *config,
                        struct arena *arena)
{
    const uint32_t taps = config->fading->config.profile.taps;
    *plan = (struct waveform_plan){
        .config = *config,
        .taps_by_delay = ARENA_NEW(arena, uint32_t, taps),
        .bands = ARENA_NEW(arena, struct band, config->patch_count + 1),
        .patches = ARENA_NEW(arena, struct waveform_patch, config->patch_count),
    };
    if (!plan->taps_by_delay || !plan->bands || !plan->patches)
        return false;
    sort_taps(plan);
    while (gather_band(plan, &plan->bands[plan->band_count])) {
        struct band *band = &plan->bands[plan->band_count++];
        band->mixing = ARENA_NEW(arena, float complex, taps);
        if (!band->mixing)
            return false;
        choose_sampling(config, band);
        choose_interpolation(config, band);
        if (!init_symbols(config->numerology, band, arena) || !init_segments(plan, band, arena))
            return false;
    }
    for (size_t i = 0; i < config->patch_count; i++) {
        plan->patches[i].patch = config->patches[i];
        if (!init_patch(config, &plan->patches[i], arena))
            return false;
    }
    return true;
}
