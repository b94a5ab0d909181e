#include "channel/broadcast.h"

#include "core/units.h"

enum { LEAST_KNOT_SAMPLES = 16, MOST_KNOT_SAMPLES = 4096 };

/* The fastest tone turns by at most this between knots, so that lines are within -70 dB of it. */
static const double most_knot_radians = 0.05;

/* In samples. Rounding must not move a path that lies on an end of the guard out of it. */
static double delay_of(const struct broadcast_config *config, uint32_t path)
{
    const struct delay_profile *profile = &config->fading->profile;
    const double delay =
        config->sample_rate_hz * (config->transmitters[path / profile->taps].delay_s +
                                  profile->delay_s[path % profile->taps]);
    return fabs(delay - round(delay)) < 1e-9 ? round(delay) : delay;
}

/* A path outside the guard keeps a share of its amplitude; the rest of its power interferes. */
static double spilt_power(const struct broadcast_config *config, double clock)
{
    const struct delay_profile *profile = &config->fading->profile;
    double sum = 0;
    for (uint32_t path = 0; path < config->transmitter_count * profile->taps; path++) {
        const double delay = delay_of(config, path) - clock;
        const double outside = fmax(fmax(-delay, delay - config->guard), 0.0) / config->fft;
        const double kept = fmax(1 - outside, 0.0);
        sum += config->transmitters[path / profile->taps].power *
               profile->power[path % profile->taps] * (1 - kept * kept);
    }
    return sum;
}

/* The sum is concave between the clocks that put a path on an end of the guard. */
void broadcast_synchronise(struct broadcast_config *config)
{
    double earliest_s = INFINITY;
    for (uint32_t i = 0; i < config->transmitter_count; i++)
        earliest_s = fmin(earliest_s, config->transmitters[i].delay_s);
    double best = earliest_s * config->sample_rate_hz;
    double least = spilt_power(config, best);
    for (uint32_t end = 0;
         least > 0 && end < 2 * config->transmitter_count * config->fading->profile.taps; end++) {
        const double clock = delay_of(config, end / 2) - (end % 2 ? config->guard : 0);
        const double gain = least - spilt_power(config, clock);
        if (gain > 1e-12) {
            least -= gain;
            best = clock;
        }
    }
    for (uint32_t i = 0; i < config->transmitter_count; i++)
        config->transmitters[i].delay_s -= best / config->sample_rate_hz;
}

double broadcast_interference(const struct broadcast_config *config)
{
    const double doppler_turn =
        M_PI * config->fading->doppler_hz * config->fft / config->sample_rate_hz;
    return fmin(doppler_turn * doppler_turn / 6, 1.0) + spilt_power(config, 0);
}

/* The rule's error at a lag of x radians is 2 J_2n(x), which falls fast once 2n passes x. */
static uint32_t tone_count(const struct broadcast_plan *plan)
{
    const struct broadcast_config *config = &plan->config;
    if (config->fading->kind != FADING_DOPPLER)
        return config->fading->kind == FADING_PER_SYMBOL ? config->symbols : 0;
    const double radians =
        2 * M_PI * config->fading->doppler_hz * (double)plan->samples / config->sample_rate_hz;
    return radians > 0 ? 2 + (uint32_t)ceil(radians / 2 + 3 * cbrt(radians)) : 1;
}

static void place_knots(struct broadcast_plan *plan, double doppler_radians)
{
    const struct broadcast_config *config = &plan->config;
    plan->knot_samples = config->fft + config->guard;
    plan->knots = config->symbols;
    if (!config->waveform)
        return;
    plan->knot_samples = MOST_KNOT_SAMPLES;
    while (plan->knot_samples > LEAST_KNOT_SAMPLES &&
           plan->knot_samples * doppler_radians > most_knot_radians)
        plan->knot_samples /= 2;
    plan->knots = (uint32_t)(plan->samples / plan->knot_samples) + 2;
}

/* A plan with its sizes alone. */
static struct broadcast_plan outline(const struct broadcast_config *config)
{
    struct broadcast_plan plan = {.config = *config,
                                  .paths = config->transmitter_count * config->fading->profile.taps,
                                  .samples =
                                      (size_t)config->symbols * (config->fft + config->guard)};
    plan.tones = tone_count(&plan);
    place_knots(&plan, 2 * M_PI * (config->fading->doppler_hz / config->sample_rate_hz));
    return plan;
}

double broadcast_bytes(const struct broadcast_config *config)
{
    const struct broadcast_plan plan = outline(config);
    const double ramps = (double)plan.paths * config->stride;
    double per_antenna = (double)plan.paths * plan.knots;
    if (config->waveform)
        per_antenna += (double)plan.paths * config->symbols + (double)plan.samples;
    return sizeof(float complex) * (ramps + config->fading->antennas * per_antenna);
}

bool broadcast_plan_init(struct broadcast_plan *plan, const struct broadcast_config *config,
                         struct arena *arena)
{
    const double doppler_turns = config->fading->doppler_hz / config->sample_rate_hz;
    *plan = outline(config);
    plan->to_time = fft_create(config->fft, FFT_BACKWARD, arena);
    plan->to_bins = fft_create(config->fft, FFT_FORWARD, arena);
    plan->delays = ARENA_NEW(arena, double, plan->paths);
    plan->ramps = split_new(arena, (size_t)plan->paths * config->stride);
    plan->first_turn = ARENA_NEW(arena, double complex, plan->tones);
    plan->knot_turn = ARENA_NEW(arena, double complex, plan->tones);
    if (!fading_plan_init(&plan->fading, config->fading, 0, config->symbols, arena) ||
        arena->failed)
        return false;

    const double first_knot = config->waveform ? 0 : config->guard + (config->fft - 1) / 2.0;
    for (uint32_t tone = 0; tone < plan->tones; tone++) {
        const double turns = doppler_turns * cos(M_PI * (tone + 0.5) / plan->tones);
        plan->first_turn[tone] = phasor(turns * first_knot) / sqrt(plan->tones);
        plan->knot_turn[tone] = phasor(turns * plan->knot_samples);
    }
    const double middle = (config->carriers - 1) / 2.0;
    for (uint32_t path = 0; path < plan->paths; path++) {
        plan->delays[path] = delay_of(config, path);
        for (uint32_t k = 0; k < config->carriers; k++)
            split_set(plan->ramps, (size_t)path * config->stride + k,
                      (float complex)phasor((middle - k) * plan->delays[path] / config->fft));
    }
    return true;
}
