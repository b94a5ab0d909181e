#include "channel/grid_lanes.h"

#include "core/lane_math.h"

/* The sums of a tile, GRID_TILE subcarriers, fill the registers and keep the multipliers busy. */
enum { TERMS_AT_ONCE = 16 };

/* The response of one term on a tile, with the path's own amplitude and delay. */
LANE_INLINE void respond(const vcomplex *gains, size_t taps, const float complex *steering,
                         const vcomplex ramp[GRID_TILE], vcomplex response[GRID_TILE])
{
    vcomplex sums[GRID_TILE];
#pragma GCC unroll 6
    for (size_t k = 0; k < GRID_TILE; k++)
        sums[k] = (vcomplex){0};
    for (size_t tap = 0; tap < taps; tap++) {
        const vcomplex gain = gains[tap];
#pragma GCC unroll 6
        for (size_t k = 0; k < GRID_TILE; k++)
            sums[k] = vc_mul_add(gain, vc_splat(steering[tap * GRID_TILE + k]), sums[k]);
    }
#pragma GCC unroll 6
    for (size_t k = 0; k < GRID_TILE; k++)
        response[k] = vc_mul(sums[k], ramp[k]);
}

/* One symbol of a tile. `turn` is the frequency offset's phase there, or NULL. */
LANE_INLINE void add_row(const vcomplex *responses, const float *weights, size_t terms,
                         const vcomplex *turn, const vcomplex *sent, bool adds,
                         vcomplex *restrict received)
{
    vcomplex gains[GRID_TILE];
#pragma GCC unroll 6
    for (size_t k = 0; k < GRID_TILE; k++)
        gains[k] = vc_scale(responses[k], lane_splat(weights[0]));
    for (size_t term = 1; term < terms; term++) {
#pragma GCC unroll 6
        for (size_t k = 0; k < GRID_TILE; k++)
            gains[k] =
                vc_scale_add(responses[term * GRID_TILE + k], lane_splat(weights[term]), gains[k]);
    }
    if (turn) {
#pragma GCC unroll 6
        for (size_t k = 0; k < GRID_TILE; k++)
            gains[k] = vc_mul(gains[k], *turn);
    }
#pragma GCC unroll 6
    for (size_t k = 0; k < GRID_TILE; k++) {
        const vcomplex before = adds ? received[k] : (vcomplex){0};
        received[k] = sent ? vc_mul_add(gains[k], sent[k], before) : vc_add(gains[k], before);
    }
}

/* `sent` and `received` point at the tile's first element, `gains` at the antenna's. */
LANE_INLINE void add_tile(const struct grid_plan *plan, size_t first, const vcomplex *gains,
                          const vcomplex ramp[GRID_TILE], const vfloat *offset_hz,
                          const vcomplex *sent, enum grid_mode mode, vcomplex *received)
{
    const size_t taps = plan->fading->config.profile.taps;
    const size_t terms = plan->fading->terms;
    const size_t stride = plan->patch.subcarriers;
    vcomplex responses[TERMS_AT_ONCE * GRID_TILE];
    for (size_t done = 0; done < terms; done += TERMS_AT_ONCE) {
        const size_t count = MIN(terms - done, TERMS_AT_ONCE);
        for (size_t term = 0; term < count; term++)
            respond(&gains[(done + term) * taps], taps, &plan->steering[first * taps], ramp,
                    &responses[term * GRID_TILE]);
        for (size_t l = 0; l < plan->patch.symbols; l++) {
            const vcomplex turn =
                offset_hz ? lane_phasor(*offset_hz * plan->time_s[l]) : (vcomplex){0};
            add_row(responses, &plan->weights[l * terms + done], count, offset_hz ? &turn : NULL,
                    sent ? &sent[l * stride] : NULL, done > 0 || mode == GRID_ADD,
                    &received[l * stride]);
        }
    }
}

/* Of a subcarrier that is off by x spacings, sin(pi x) / (pi x) stays in its own bin. */
LANE_INLINE vfloat retained(vfloat x)
{
    return lane_select(x != 0.0F, lane_phasor(0.5F * x).im / ((float)M_PI * x), lane_splat(1.0F));
}

void grid_propagate(const struct grid_plan *plan, const struct path *path, const vcomplex *sent,
                    enum grid_mode mode, vcomplex *received, size_t antenna_stride)
{
    const size_t gains_per_antenna =
        (size_t)plan->fading->terms * plan->fading->config.profile.taps;
    const bool shifted = lane_any(path->frequency_hz != 0.0F);
    const vfloat amplitude =
        shifted ? path->amplitude * retained(path->frequency_hz / (float)plan->spacing_hz)
                : path->amplitude;
    for (size_t first = 0; first < plan->patch.subcarriers; first += GRID_TILE) {
        vcomplex ramp[GRID_TILE];
#pragma GCC unroll 6
        for (size_t k = 0; k < GRID_TILE; k++)
            ramp[k] = lane_polar(amplitude, path->delay_s * -plan->frequency_hz[first + k]);
        for (size_t antenna = 0; antenna < plan->fading->config.antennas; antenna++)
            add_tile(plan, first, &path->gains[antenna * gains_per_antenna], ramp,
                     shifted ? &path->frequency_hz : NULL, sent ? &sent[first] : NULL, mode,
                     &received[antenna * antenna_stride + first]);
    }
}
