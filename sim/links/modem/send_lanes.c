/* From the payload to the combined symbols. */
#include "channel/fading_lanes.h"
#include "sim/links/modem/stages_lanes.h"

void modem_transmit(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
{
    transmit_as(plan->settings->modem.modulation, chunk, work);
}

/* After combining by conj(h) / sum |h|^2 the signal is the sent symbol again, so only the noise has
 * to pass through the receiver: once, for all points. */
const vcomplex *modem_fade(const struct modem_plan *plan, struct modem_workspace *work,
                           struct chunk chunk, bool every_stage)
{
    const struct fading_config *fading = &plan->fading.config;
    if (fading->kind == FADING_PER_SYMBOL)
        fading_draw_symbols(&plan->fading, chunk.batch, chunk.first, chunk.count, work->gains);
    else
        fading_draw_symbols(&plan->fading, chunk.batch, 0, 1, work->gains);
    for (uint32_t antenna = 0; antenna < fading->antennas; antenna++)
        random_gaussians(stream_of(chunk.batch, DRAW_NOISE, antenna), chunk.first, chunk.count,
                         &work->noise[antenna * chunk.count]);
    if (fading->kind == FADING_NONE && fading->antennas == 1 && !every_stage)
        return work->noise;

    for (size_t i = 0; i < chunk.count; i++) {
        vcomplex sum = {0};
        vfloat power = lane_splat(1e-30F);
        for (size_t antenna = 0; antenna < fading->antennas; antenna++) {
            const vcomplex gain = work->gains[gain_index(plan, chunk, antenna, i)];
            sum = vc_mul_add(vc_conj(gain), work->noise[antenna * chunk.count + i], sum);
            power = vc_dot_add(gain, gain, power);
        }
        work->combined_noise[i] = vc_scale(sum, 1.0F / power);
        work->power[i] = (vcomplex){power, power};
    }
    return work->combined_noise;
}

void modem_pass(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
{
    const struct modem_settings *settings = plan->settings;
    if (plan->settings->modem.code == CODE_TURBO)
        modem_turbo_labels(plan, work, chunk);
    else if (plan->settings->modem.code == CODE_LDPC)
        modem_ldpc_labels(plan, work, chunk);
    else
        modem_transmit(plan, work, chunk);
    for (size_t i = 0; plan->rotated && i < chunk.count; i++)
        work->sent[i] = vc_mul(work->sent[i], vc_splat(plan->turn));
    if (!settings->modem.q_delay) {
        modem_fade(plan, work, chunk, true);
        return;
    }
    /* The last symbol's Q lies in the cell after the chunk. */
    const uint32_t next = (chunk.first + (uint32_t)chunk.count) % settings->symbols;
    const vfloat last_noise =
        modem_fade(plan, work, (struct chunk){chunk.batch, next, 1}, true)->im;
    const vfloat last_power = work->power[0].im;
    modem_fade(plan, work, chunk, true);
    for (size_t i = 0; i < chunk.count; i++) {
        work->combined_noise[i].im =
            i + 1 < chunk.count ? work->combined_noise[i + 1].im : last_noise;
        work->power[i].im = i + 1 < chunk.count ? work->power[i + 1].im : last_power;
    }
}
