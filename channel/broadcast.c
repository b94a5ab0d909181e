#include "channel/broadcast.h"

#include "core/units.h"

enum { LEAST_KNOT_SAMPLES = 16, MOST_KNOT_SAMPLES = 4096 };

/* The fastest tone rotates by at most this between knots, so that lines are within -70 dB of it. */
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
    const double doppler_radians =
        M_PI * config->fading->doppler_hz * config->fft / config->sample_rate_hz;
    return fmin(doppler_radians * doppler_radians / 6, 1.0) + spilt_power(config, 0);
}

/* The rule's error at a lag of x radians is 2 J_2n(x), which falls fast once 2n passes x. */
static uint32_t tone_count(const struct broadcast_channel *channel)
{
    const struct broadcast_config *config = &channel->config;
    if (config->fading->kind != FADING_DOPPLER)
        return config->fading->kind == FADING_PER_SYMBOL ? config->symbols : 0;
    const double radians =
        2 * M_PI * config->fading->doppler_hz * (double)channel->samples / config->sample_rate_hz;
    return radians > 0 ? 2 + (uint32_t)ceil(radians / 2 + 3 * cbrt(radians)) : 1;
}

static void place_knots(struct broadcast_channel *channel, double doppler_radians)
{
    const struct broadcast_config *config = &channel->config;
    channel->knot_samples = config->fft + config->guard;
    channel->knots = config->symbols;
    if (!config->waveform)
        return;
    channel->knot_samples = MOST_KNOT_SAMPLES;
    while (channel->knot_samples > LEAST_KNOT_SAMPLES &&
           channel->knot_samples * doppler_radians > most_knot_radians)
        channel->knot_samples /= 2;
    channel->knots = (uint32_t)(channel->samples / channel->knot_samples) + 2;
}

bool broadcast_channel_init(struct broadcast_channel *channel,
                            const struct broadcast_config *config, struct arena *arena)
{
    const double doppler_cycles = config->fading->doppler_hz / config->sample_rate_hz;
    *channel = (struct broadcast_channel){
        .config = *config,
        .paths = config->transmitter_count * config->fading->profile.taps,
        .samples = (size_t)config->symbols * (config->fft + config->guard)};
    channel->tones = tone_count(channel);
    place_knots(channel, 2 * M_PI * doppler_cycles);
    channel->to_time = fft_create(config->fft, FFT_BACKWARD, arena);
    channel->to_bins = fft_create(config->fft, FFT_FORWARD, arena);
    channel->delays = ARENA_NEW(arena, double, channel->paths);
    channel->ramps = iq_new(arena, (size_t)channel->paths * config->stride);
    channel->first_phasor = ARENA_NEW(arena, double complex, channel->tones);
    channel->knot_rotation = ARENA_NEW(arena, double complex, channel->tones);
    if (!fading_plan_init(&channel->fading, config->fading, 0, config->symbols, arena) ||
        arena->failed)
        return false;
    if (arena->counting)
        return true;

    const double first_knot = config->waveform ? 0 : config->guard + (config->fft - 1) / 2.0;
    for (uint32_t tone = 0; tone < channel->tones; tone++) {
        const double cycles = doppler_cycles * cos(M_PI * (tone + 0.5) / channel->tones);
        channel->first_phasor[tone] = phasor(cycles * first_knot) / sqrt(channel->tones);
        channel->knot_rotation[tone] = phasor(cycles * channel->knot_samples);
    }
    const double middle = (config->carriers - 1) / 2.0;
    for (uint32_t path = 0; path < channel->paths; path++) {
        channel->delays[path] = delay_of(config, path);
        for (uint32_t k = 0; k < config->carriers; k++)
            iq_set(channel->ramps, (size_t)path * config->stride + k,
                   (float complex)phasor((middle - k) * channel->delays[path] / config->fft));
    }
    return true;
}
