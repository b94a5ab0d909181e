/* The grid and waveform models. The waveform makes each path's copy of a symbol by its own inverse
 * transform, so that a delay between two samples is exact. */
#include "channel/broadcast_lanes.h"

#include "core/samples_lanes.h"
#include "core/units.h"

void broadcast_fader_init(struct broadcast_fader *work, const struct broadcast_channel *channel,
                          struct arena *arena)
{
    const struct broadcast_config *config = &channel->config;
    const size_t antennas = config->fading->antennas;
    const size_t gains = antennas * channel->paths * channel->knots;
    const size_t symbol_gains = antennas * channel->paths * config->symbols;
    const size_t samples = antennas * channel->samples;
    work->draws = iq_new(arena, antennas * channel->tones);
    work->tones = ARENA_NEW(arena, double complex, channel->tones);
    work->symbol_gains = work->gains = ARENA_NEW(arena, float complex, gains);
    if (!config->waveform)
        return;
    work->symbol_gains = ARENA_NEW(arena, float complex, symbol_gains);
    work->waveform = ARENA_NEW(arena, float complex, samples);
    work->bins = ARENA_NEW(arena, float complex, config->fft);
    work->samples = ARENA_NEW(arena, float complex, config->fft);
    work->delayed = iq_new(arena, config->stride);
}

/* out[i] += in[i] (gain + i slope) */
static void add_faded(const float complex *in, size_t count, float complex gain,
                      float complex slope, float complex *out)
{
    for (size_t i = 0; i < count; i += VECTOR_SAMPLES) {
        const size_t floats = 2 * (count - i);
        const vcomplex gains =
            vc_scale_add(vc_splat(slope), samples_positions() + (float)i, vc_splat(gain));
        const vfloat faded = samples_turn(lane_load_some((const float *)&in[i], floats), gains);
        lane_store_some((float *)&out[i], lane_load_some((float *)&out[i], floats) + faded, floats);
    }
}

/* Adds one path's copy of a symbol to the waveform. Gives its mean gain over that symbol's window.
 */
static float complex add_symbol(const struct broadcast_channel *channel,
                                const float complex *samples, const float complex *gains,
                                size_t symbol, double delay, float complex *waveform)
{
    const size_t fft = channel->config.fft;
    const size_t length = fft + channel->config.guard;
    const size_t window = symbol * length + channel->config.guard;
    const double start = (double)(symbol * length) + ceil(delay);
    const size_t arrival = (size_t)fmax(start, 0);
    const size_t end = MIN((size_t)fmax(start + (double)length, 0), channel->samples);
    float complex sum = 0;
    for (size_t at = arrival, count = 0; at < end; at += count) {
        /* A run ends at a knot, and at either end of the window, where the samples wrap around. */
        const size_t knot = at / channel->knot_samples;
        const size_t past_knot = at % channel->knot_samples;
        const size_t position = (at - window) % fft; /* a power of 2 */
        count = MIN(MIN(end - at, channel->knot_samples - past_knot), fft - position);
        const float complex slope = (gains[knot + 1] - gains[knot]) / (float)channel->knot_samples;
        const float complex gain = gains[knot] + (float)past_knot * slope;
        add_faded(&samples[position], count, gain, slope, &waveform[at]);
        if (at >= window && at < window + fft)
            sum += (float)count * (gain + 0.5F * (float)(count - 1) * slope);
    }
    return sum / (float)fft;
}

static void multiply(struct iq_arrays a, struct iq_arrays b, size_t count, struct iq_arrays product)
{
    for (size_t i = 0; i < count; i += LANES)
        iq_store(product, i, vc_mul(iq_load(a, i), iq_load(b, i)));
}

static void send_waveform(const struct broadcast_channel *channel, struct broadcast_fader *work,
                          struct iq_arrays sent, struct iq_arrays received)
{
    const struct broadcast_config *config = &channel->config;
    const size_t antennas = config->fading->antennas;
    memset(work->waveform, 0, antennas * channel->samples * sizeof *work->waveform);
    memset(work->bins, 0, config->fft * sizeof *work->bins);
    for (size_t symbol = 0; symbol < config->symbols; symbol++) {
        for (size_t path = 0; path < channel->paths; path++) {
            multiply(iq_at(sent, symbol * config->stride),
                     iq_at(channel->ramps, path * config->stride), config->stride, work->delayed);
            iq_to_bins(work->delayed, config->carriers, work->bins, config->fft);
            fft_run(channel->to_time, work->bins, work->samples);
            for (size_t antenna = 0; antenna < antennas; antenna++) {
                const size_t row = antenna * channel->paths + path;
                work->symbol_gains[row * config->symbols + symbol] =
                    add_symbol(channel, work->samples, &work->gains[row * channel->knots], symbol,
                               channel->delays[path], &work->waveform[antenna * channel->samples]);
            }
        }
    }
    /* Every guard is a multiple of 64 samples, which keeps the windows aligned. */
    for (size_t row = 0; row < antennas * config->symbols; row++) {
        fft_run(channel->to_bins,
                &work->waveform[row * (config->fft + config->guard) + config->guard], work->bins);
        iq_from_bins(work->bins, config->fft, 1.0F / (float)config->fft,
                     iq_at(received, row * config->stride), config->carriers);
    }
}

/* gains[path * symbols] are those of one symbol on one antenna. */
static void sum_paths(const struct broadcast_channel *channel, const float complex *gains,
                      struct iq_arrays response)
{
    const struct broadcast_config *config = &channel->config;
    for (size_t k = 0; k < config->stride; k += LANES) {
        vcomplex sum = {0};
        for (size_t path = 0; path < channel->paths; path++)
            sum = vc_mul_add(vc_splat(gains[path * config->symbols]),
                             iq_load(channel->ramps, path * config->stride + k), sum);
        iq_store(response, k, sum);
    }
}

void broadcast_fade(const struct broadcast_channel *channel, struct broadcast_fader *work,
                    struct iq_arrays sent, struct iq_arrays response, struct iq_arrays received)
{
    const struct broadcast_config *config = &channel->config;
    if (config->waveform)
        send_waveform(channel, work, sent, received);
    for (size_t antenna = 0; antenna < config->fading->antennas; antenna++) {
        for (size_t symbol = 0; symbol < config->symbols; symbol++) {
            const size_t row = (antenna * config->symbols + symbol) * config->stride;
            sum_paths(channel,
                      &work->symbol_gains[antenna * channel->paths * config->symbols + symbol],
                      iq_at(response, row));
            if (!config->waveform)
                multiply(iq_at(sent, symbol * config->stride), iq_at(response, row), config->stride,
                         iq_at(received, row));
        }
    }
}
