/* The flat leg without a code, under importance sampling.
 *
 * A symbol's errors depend only on its own noise and gain, so each symbol has its own weight. One
 * weight for a whole block would be a product of hundreds, and nearly always zero. */
#include "core/tilt_lanes.h"
#include "phy/modem/mapper_lanes.h"
#include "sim/legs/flat/stages_lanes.h"

struct fade {
    vfloat power, weight;
};

/* The combined gain, from one unit draw for each independent branch, `stride` apart. */
static struct fade bias_fade(const struct diversity *diversity, const vcomplex *draws,
                             size_t stride, vuint choice, float snr)
{
    enum { TILTS = FADE_TILTS_FOR_NOISE };
    vfloat tilts[TILTS];
    for (uint32_t i = 0; i < TILTS; i++)
        tilts[i] = fade_tilt(i, lane_splat(snr));
    const vfloat chosen = chosen_tilt(tilts, TILTS, choice);
    vfloat log_ratios[TILTS] = {0};
    vfloat power = lane_splat(1e-30F);
    /* Fully correlated antennas leave branches whose power is only rounding. */
    for (size_t branch = 0; branch < diversity->branches &&
                            diversity->scattered[branch] > 1e-14 * diversity->scattered[0];
         branch++) {
        const float scattered = (float)diversity->scattered[branch];
        const vcomplex steady =
            vc_splat((float)sqrt(diversity->steady[branch] / diversity->scattered[branch]));
        const vcomplex z = tilt_draw(tilt_toward_zero(steady, 1.0F / (1.0F + chosen * scattered)),
                                     draws[branch * stride]);
        for (size_t i = 0; i < TILTS; i++)
            log_ratios[i] +=
                tilt_log_ratio(tilt_toward_zero(steady, 1.0F / (1.0F + tilts[i] * scattered)), z);
        power += vc_energy(vc_add(z, steady)) * scattered;
    }
    return (struct fade){power, tilt_weight(log_ratios, TILTS)};
}

/* The square of the distance from a point to its nearest boundary. */
static float margin_of(enum modulation modulation)
{
    return modulation == MODULATION_BPSK   ? 1.0F
           : modulation == MODULATION_8PSK ? 0.146446609F
                                           : 1.0F / qam_power(modulation_bits(modulation));
}

/* Fills decided and weights. */
static void decide_chunk(const struct flat_plan *plan, struct flat_workspace *work,
                         struct flat_chunk chunk, float noise_amplitude, struct fade block_fade,
                         vfloat *weights)
{
    const enum modulation modulation = plan->constellation.modulation;
    const float snr = margin_of(modulation) / (noise_amplitude * noise_amplitude);
    /* Two bits choose the distribution of a symbol's gain, and one that of its noise. */
    vuint choices[FLAT_CHUNK];
    flat_draw_bytes(stream_of(chunk.batch, DRAW_BIAS, 0), chunk, UINT32_MAX, choices);
    for (size_t i = 0; i < chunk.count; i++) {
        const struct fade fade =
            plan->fading.config.kind == FADING_PER_SYMBOL
                ? bias_fade(&plan->diversity, &work->gains[i], chunk.count, choices[i], snr)
                : (struct fade){block_fade.power, lane_splat(1.0F)};
        const struct tilt wide = {.variance = lane_max(fade.power * snr, lane_splat(1.0F))};
        const vcomplex noise =
            vc_select((choices[i] & 4U) != 0, tilt_draw(wide, work->noise[i]), work->noise[i]);
        const vfloat log_ratio = tilt_log_ratio(wide, noise);
        weights[i] = tilt_joint_weight(tilt_weight(&log_ratio, 1), fade.weight);
        /* Without Q delay a rotation changes no error rate, so it is left out. */
        work->decided[i] = modulation_slice(
            modulation, vc_scale_add(noise, noise_amplitude / lane_sqrt(fade.power),
                                     modulation_map(modulation, work->labels[i])));
    }
}

static void draw_gains(const struct flat_plan *plan, struct flat_workspace *work,
                       struct flat_chunk chunk)
{
    for (uint32_t branch = 0; branch < plan->diversity.branches; branch++)
        random_gaussians(stream_of(chunk.batch, DRAW_FADING, branch), chunk.first, chunk.count,
                         &work->gains[branch * chunk.count]);
}

static struct fade fade_of_block(const struct flat_plan *plan, struct flat_workspace *work,
                                 struct batch batch, float noise_amplitude)
{
    if (plan->fading.config.kind != FADING_DOPPLER)
        return (struct fade){lane_splat((float)plan->fading.config.antennas), lane_splat(1.0F)};
    vuint words[4];
    random_words(stream_of(batch, DRAW_BIAS, 1), 0, words);
    draw_gains(plan, work, (struct flat_chunk){batch, 0, 1});
    return bias_fade(&plan->diversity, work->gains, 1, words[0],
                     margin_of(plan->constellation.modulation) /
                         (noise_amplitude * noise_amplitude));
}

vfloat flat_receive_biased(const struct flat_plan *plan, struct flat_workspace *work,
                           size_t position, const struct flat_listener *listener)
{
    const struct batch batch = work->message.first;
    const float noise_amplitude = listener->noise_amplitudes[position];
    const struct fade fade = fade_of_block(plan, work, batch, noise_amplitude);
    vfloat weights[FLAT_CHUNK];
    FLAT_EACH_CHUNK (chunk, plan, batch) {
        flat_label(plan, work, chunk);
        random_gaussians(stream_of(batch, DRAW_NOISE, 0), chunk.first, chunk.count, work->noise);
        if (plan->fading.config.kind == FADING_PER_SYMBOL)
            draw_gains(plan, work, chunk);
        decide_chunk(plan, work, chunk, noise_amplitude, fade, weights);
        listener->take_symbols(listener->context,
                               &(struct flat_symbols){chunk, position, work->labels, work->decided,
                                                      .weights = weights});
    }
    return fade.weight;
}
