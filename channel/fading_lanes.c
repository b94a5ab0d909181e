#include "channel/fading_lanes.h"

#include "core/lane_math.h"

/* Multiplies gains[0], [stride], ... by a matrix. */
static void mix(const float matrix[][CHANNEL_MOST_ANTENNAS], uint32_t count, size_t stride,
                vcomplex *gains)
{
    vcomplex independent[CHANNEL_MOST_ANTENNAS];
    for (uint32_t i = 0; i < count; i++)
        independent[i] = gains[i * stride];
    for (uint32_t i = 0; i < count; i++) {
        vcomplex sum = {0};
        for (uint32_t other = 0; other < count; other++)
            sum = vc_scale_add(independent[other], lane_splat(matrix[i][other]), sum);
        gains[i * stride] = sum;
    }
}

/* Unit-power Gaussians out[antenna * stride + i], correlated between the antennas. */
static void draw_scattered(const struct fading_plan *plan, struct batch batch, uint32_t user,
                           uint32_t first, size_t count, size_t stride, vcomplex *out)
{
    const uint32_t antennas = plan->config.antennas;
    for (uint32_t antenna = 0; antenna < antennas; antenna++)
        random_gaussians(stream_of(batch, DRAW_FADING, user * CHANNEL_MOST_ANTENNAS + antenna),
                         first, count, &out[antenna * stride]);
    for (size_t i = 0; plan->config.correlation != 0 && i < count; i++)
        mix(plan->mixing, antennas, stride, &out[i]);
}

static vcomplex draw_steady(const struct fading_plan *plan, struct batch batch, uint32_t user)
{
    if (plan->config.kind == FADING_NONE || plan->steady_amplitude == 0)
        return vc_splat(plan->steady_amplitude);
    vuint words[4];
    random_words(stream_of(batch, DRAW_LINE_OF_SIGHT, user), 0, words);
    return lane_polar(lane_splat(plan->steady_amplitude), random_unit(words[0]));
}

/* Where a round's draws begin. */
enum { ROUND_DRAWS = 1 << 16 };

/* A later round's unit-power gains, from its own draws and those of all rounds before. */
static void continue_scattered(const struct fading_plan *plan, struct batch batch, uint32_t user,
                               uint32_t round, vcomplex *gains)
{
    const size_t taps = plan->config.profile.taps;
    const size_t terms = plan->scattered_terms;
    const size_t stride = plan->terms * taps;
    vcomplex *draws = &gains[plan->config.antennas * stride];
    memset(gains, 0, plan->config.antennas * stride * sizeof *gains);
    for (uint32_t earlier = 0; earlier <= (plan->config.doppler_hz > 0 ? round : 0); earlier++) {
        draw_scattered(plan, batch, user, earlier * ROUND_DRAWS, terms * taps, stride, draws);
        for (size_t term = 0; term < terms; term++) {
            const float *row =
                &plan->continuation[((round * terms + term) * plan->rounds + earlier) * terms];
            for (size_t at = 0; at < plan->config.antennas * stride; at += stride)
                for (size_t from = 0; from < terms; from++)
                    for (size_t tap = 0; tap < taps; tap++)
                        gains[at + term * taps + tap] =
                            vc_scale_add(draws[at + from * taps + tap], lane_splat(row[from]),
                                         gains[at + term * taps + tap]);
        }
    }
}

void fading_draw(const struct fading_plan *plan, struct batch batch, uint32_t user, uint32_t round,
                 vcomplex *gains)
{
    const size_t taps = plan->config.profile.taps;
    const size_t scattered = plan->scattered_terms * taps;
    const size_t stride = plan->terms * taps;
    if (round > 0 && plan->continuation)
        continue_scattered(plan, batch, user, round, gains);
    else
        draw_scattered(plan, batch, user, round * ROUND_DRAWS, scattered, stride, gains);
    const vcomplex steady = draw_steady(plan, batch, user);
    for (uint32_t antenna = 0; antenna < plan->config.antennas; antenna++) {
        vcomplex *gain = &gains[antenna * stride];
        for (uint32_t term = 0; term < plan->scattered_terms; term++)
            for (size_t tap = 0; tap < taps; tap++, gain++)
                *gain = vc_scale(*gain, lane_splat(plan->scattered_amplitude[tap]));
        for (size_t tap = 0; tap < stride - scattered; tap++)
            gain[tap] = tap == 0 ? steady : (vcomplex){0};
    }
}

void fading_draw_ports(const struct fading_plan *plan, const struct port_mixing *mixing,
                       struct batch batch, uint32_t user, uint32_t round, vcomplex *gains)
{
    const size_t stride = fading_gain_count(plan);
    const size_t taps = plan->config.profile.taps;
    for (uint32_t port = 0; port < mixing->ports; port++)
        fading_draw(plan, batch, port << 16 | user, round, &gains[port * stride]);
    if (mixing->ports == 1 || plan->config.tx_correlation == 0)
        return;
    for (size_t antenna = 0; antenna < plan->config.antennas; antenna++)
        for (size_t i = 0; i < plan->scattered_terms * taps; i++)
            mix(mixing->of, mixing->ports, stride, &gains[antenna * plan->terms * taps + i]);
}

void fading_steer(const struct fading_plan *plan, uint32_t index, vcomplex *gains)
{
    const uint32_t antennas = plan->config.antennas;
    if (index == 0 || plan->terms == plan->scattered_terms)
        return;
    for (size_t antenna = 1; antenna < antennas; antenna++) {
        vcomplex *steady =
            &gains[(antenna * plan->terms + plan->scattered_terms) * plan->config.profile.taps];
        *steady =
            vc_mul(*steady, lane_phasor(lane_splat((float)(antenna * index) / (float)antennas)));
    }
}

void fading_draw_symbols(const struct fading_plan *plan, struct batch batch, uint32_t first,
                         size_t count, vcomplex *gains)
{
    const vcomplex steady = draw_steady(plan, batch, 0);
    const vfloat amplitude = lane_splat(plan->scattered_amplitude[0]);
    const bool fades = plan->config.kind != FADING_NONE;
    if (fades)
        draw_scattered(plan, batch, 0, first, count, count, gains);
    for (size_t i = 0; i < plan->config.antennas * count; i++)
        gains[i] = fades ? vc_scale_add(gains[i], amplitude, steady) : steady;
}
