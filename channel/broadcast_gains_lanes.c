/* Each path's gain over a trial. */
#include "channel/broadcast_lanes.h"
#include "core/random_lanes.h"
#include "core/units.h"

/* Of the path's line-of-sight component. A lone transmitter without fading keeps a gain of
 * exactly 1. */
static float complex line_of_sight_phase(const struct broadcast_channel *channel,
                                         struct row_stream stream, uint32_t transmitter)
{
    if (transmitter == 0 && channel->config.fading->kind == FADING_NONE)
        return 1;
    float re = 0;
    float im = 0;
    stream.purpose = DRAW_LINE_OF_SIGHT;
    stream.user = transmitter;
    random_row_gaussians(stream, 0, 1, &re, &im);
    return (float complex)phasor(atan2((double)im, (double)re) / (2 * M_PI));
}

/* One antenna's coefficients, from the independent draws of all. */
static void mix_tones(const struct broadcast_channel *channel, struct broadcast_fader *work,
                      uint32_t antenna)
{
    for (size_t tone = 0; tone < channel->tones; tone++) {
        work->tones[tone] = 0;
        for (size_t other = 0; other < channel->config.fading->antennas; other++)
            work->tones[tone] += channel->fading.mixing[antenna][other] *
                                 iq_get(work->draws, other * channel->tones + tone);
    }
}

/* Of unit mean power. Rotates the tones as it goes. */
static void sum_tones(const struct broadcast_channel *channel, double complex *tones,
                      float complex *gains)
{
    const bool independent = channel->config.fading->kind == FADING_PER_SYMBOL;
    for (uint32_t knot = 0; knot < channel->knots; knot++) {
        const double complex *rotation = knot == 0 ? channel->first_phasor : channel->knot_rotation;
        double complex sum = independent ? tones[knot] : 0;
        for (uint32_t tone = 0; !independent && tone < channel->tones; tone++) {
            tones[tone] *= rotation[tone];
            sum += tones[tone];
        }
        gains[knot] = (float complex)sum;
    }
}

/* These numbers are part of every stored result. Taps are numbered in pages of 64. */
static uint32_t path_stream(uint32_t transmitter, uint32_t tap)
{
    enum { PAGE = 64 };
    return (tap / PAGE * BROADCAST_MOST_TRANSMITTERS + transmitter) * PAGE + tap % PAGE;
}

void broadcast_draw_gains(const struct broadcast_channel *channel, struct broadcast_fader *work,
                          uint64_t seed, uint64_t trial)
{
    const struct fading_config *fading = channel->config.fading;
    struct row_stream stream = {seed, trial, DRAW_FADING};
    for (uint32_t path = 0; path < channel->paths; path++) {
        const uint32_t transmitter = path / fading->profile.taps;
        const uint32_t tap = path % fading->profile.taps;
        const float share = (float)sqrt(channel->config.transmitters[transmitter].power);
        const float scattered = share * channel->fading.scattered_amplitude[tap];
        const float complex line_of_sight =
            tap == 0 ? share * channel->fading.steady_amplitude *
                           line_of_sight_phase(channel, stream, transmitter)
                     : 0;
        for (uint32_t antenna = 0; antenna < fading->antennas; antenna++) {
            const struct iq_arrays draws = iq_at(work->draws, (size_t)antenna * channel->tones);
            stream.user = path_stream(transmitter, tap) * CHANNEL_MOST_ANTENNAS + antenna;
            random_row_gaussians(stream, 0, channel->tones, draws.re, draws.im);
        }
        for (uint32_t antenna = 0; antenna < fading->antennas; antenna++) {
            float complex *gains =
                &work->gains[((size_t)antenna * channel->paths + path) * channel->knots];
            mix_tones(channel, work, antenna);
            sum_tones(channel, work->tones, gains);
            for (uint32_t knot = 0; knot < channel->knots; knot++)
                gains[knot] = scattered * gains[knot] + line_of_sight;
        }
    }
}
