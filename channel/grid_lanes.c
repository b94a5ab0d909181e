#include "channel/grid_lanes.h"

#include "core/lane_math.h"

/* Terms go through in sets small enough for their responses to stay in registers. */
enum { MOST_TERMS_AT_ONCE = 6 };

struct column {
    const float complex *steering; /* [tap] */
    const vcomplex *gains;         /* [term][tap] */
    const float *weights;          /* [symbol][all terms] */
    vcomplex ramp;
    const vcomplex *sent;
    vcomplex *received;
};

/* One subcarrier on one antenna. `terms` is a constant at each call, so the loops unroll. */
LANE_INLINE void add_column(const struct grid_plan *plan, const struct column *column, size_t terms)
{
    const size_t taps = plan->fading->config.profile.taps;
    const size_t all_terms = plan->fading->terms;
    const size_t symbols = plan->patch.symbols;
    const size_t stride = plan->patch.subcarriers;
    vcomplex response[MOST_TERMS_AT_ONCE];
#pragma GCC unroll 6
    for (size_t term = 0; term < terms; term++)
        response[term] = (vcomplex){0};
    for (size_t tap = 0; tap < taps; tap++) {
        const vcomplex steering = vc_splat(column->steering[tap]);
#pragma GCC unroll 6
        for (size_t term = 0; term < terms; term++)
            response[term] = vc_mul_add(column->gains[term * taps + tap], steering, response[term]);
    }
#pragma GCC unroll 6
    for (size_t term = 0; term < terms; term++)
        response[term] = vc_mul(response[term], column->ramp);

    for (size_t l = 0; l < symbols; l++) {
        const float *weights = &column->weights[l * all_terms];
        vcomplex gain = vc_scale(response[0], lane_splat(weights[0]));
#pragma GCC unroll 6
        for (size_t term = 1; term < terms; term++)
            gain = vc_scale_add(response[term], lane_splat(weights[term]), gain);
        column->received[l * stride] =
            vc_mul_add(gain, column->sent[l * stride], column->received[l * stride]);
    }
}

LANE_INLINE void add_terms(const struct grid_plan *plan, const struct column *column, size_t terms)
{
    switch (terms) {
    case 1:
        add_column(plan, column, 1);
        break;
    case 2:
        add_column(plan, column, 2);
        break;
    case 3:
        add_column(plan, column, 3);
        break;
    case 4:
        add_column(plan, column, 4);
        break;
    case 5:
        add_column(plan, column, 5);
        break;
    default:
        add_column(plan, column, MOST_TERMS_AT_ONCE);
    }
}

void grid_propagate(const struct grid_plan *plan, const struct path *path, const vcomplex *sent,
                    vcomplex *received, size_t antenna_stride)
{
    const size_t taps = plan->fading->config.profile.taps;
    const size_t terms = plan->fading->terms;
    for (size_t k = 0; k < plan->patch.subcarriers; k++) {
        const double frequency_hz = plan->patch.first_hz + (double)k * plan->patch.spacing_hz;
        const vcomplex ramp = lane_polar(path->amplitude, path->delay_s * (float)-frequency_hz);
        for (size_t antenna = 0; antenna < plan->fading->config.antennas; antenna++) {
            for (size_t term = 0; term < terms; term += MOST_TERMS_AT_ONCE) {
                const struct column column = {
                    .steering = &plan->steering[k * taps],
                    .gains = &path->gains[(antenna * terms + term) * taps],
                    .weights = &plan->weights[term],
                    .ramp = ramp,
                    .sent = &sent[k],
                    .received = &received[antenna * antenna_stride + k],
                };
                add_terms(plan, &column, terms - term);
            }
        }
    }
}
