/* Each path's gain over a trial. */
#include "channel/broadcast_lanes.h"
#include "core/random_lanes.h"
#include "core/units.h"

/* Of the path's steady part. A lone transmitter without fading keeps a gain of exactly 1. */
static float complex steady_phase(const struct broadcast_plan *plan, struct row_stream stream,
                                  uint32_t transmitter)
{
    if (transmitter == 0 && plan->config.fading->kind == FADING_NONE)
        return 1;
    float re = 0;
    float im = 0;
    stream.purpose = DRAW_LINE_OF_SIGHT;
    stream.user = transmitter;
    random_row_gaussians(stream, 0, 1, &re, &im);
    return (float complex)phasor(atan2((double)im, (double)re) / (2 * M_PI));
}

/* One antenna's coefficients, from the independent draws of all. */
static void mix_tones(const struct broadcast_plan *plan, struct broadcast_workspace *work,
                      uint32_t antenna)
{
    for (size_t tone = 0; tone < plan->tones; tone++) {
        work->tones[tone] = 0;
        for (size_t other = 0; other < plan->config.fading->antennas; other++)
            work->tones[tone] += plan->fading.mixing[antenna][other] *
                                 split_get(work->draws, other * plan->tones + tone);
    }
}

/* Of unit mean power. Turns the tones as it goes. */
static void sum_tones(const struct broadcast_plan *plan, double complex *tones,
                      float complex *gains)
{
    const bool independent = plan->config.fading->kind == FADING_PER_SYMBOL;
    for (uint32_t knot = 0; knot < plan->knots; knot++) {
        const double complex *turn = knot == 0 ? plan->first_turn : plan->knot_turn;
        double complex sum = independent ? tones[knot] : 0;
        for (uint32_t tone = 0; !independent && tone < plan->tones; tone++) {
            tones[tone] *= turn[tone];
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

void broadcast_draw(const struct broadcast_plan *plan, struct broadcast_workspace *work,
                    uint64_t seed, uint64_t trial)
{
    const struct fading_config *fading = plan->config.fading;
    struct row_stream stream = {seed, trial, DRAW_FADING};
    for (uint32_t path = 0; path < plan->paths; path++) {
        const uint32_t transmitter = path / fading->profile.taps;
        const uint32_t tap = path % fading->profile.taps;
        const float share = (float)sqrt(plan->config.transmitters[transmitter].power);
        const float scattered = share * plan->fading.scattered_amplitude[tap];
        const float complex steady = tap == 0 ? share * plan->fading.steady_amplitude *
                                                    steady_phase(plan, stream, transmitter)
                                              : 0;
        for (uint32_t antenna = 0; antenna < fading->antennas; antenna++) {
            const struct split draws = split_at(work->draws, (size_t)antenna * plan->tones);
            stream.user = path_stream(transmitter, tap) * CHANNEL_MOST_ANTENNAS + antenna;
            random_row_gaussians(stream, 0, plan->tones, draws.re, draws.im);
        }
        for (uint32_t antenna = 0; antenna < fading->antennas; antenna++) {
            float complex *gains =
                &work->gains[((size_t)antenna * plan->paths + path) * plan->knots];
            mix_tones(plan, work, antenna);
            sum_tones(plan, work->tones, gains);
            for (uint32_t knot = 0; knot < plan->knots; knot++)
                gains[knot] = scattered * gains[knot] + steady;
        }
    }
}
