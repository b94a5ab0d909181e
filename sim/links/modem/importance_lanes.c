/* Link `modem` without a code, under importance sampling.
 *
 * A symbol's errors depend only on its own noise and gain, so each symbol has its own weight. One
 * weight for a whole block would be a product of hundreds, and nearly always zero. */
#include "core/tilt_lanes.h"
#include "phy/modem/mapper_lanes.h"
#include "results/tally_lanes.h"
#include "sim/legs/batch_lanes.h"
#include "sim/links/modem/stages_lanes.h"

/* Weighted. 1 - blocks is the product over the symbols of 1 - their weighted error, whose mean is
 * the chance that all are right. */
struct weighted_errors {
    vfloat bits, symbols, blocks;
};

struct fade {
    vfloat power, weight;
};

/* The combined gain, from one unit draw for each independent branch, `stride` apart. */
static struct fade bias_fade(const struct diversity *diversity, const vcomplex *draws,
                             size_t stride, vuint choice, float snr)
{
    enum { LAWS = FADE_TILTS_FOR_NOISE };
    vfloat tilts[LAWS];
    for (uint32_t law = 0; law < LAWS; law++)
        tilts[law] = fade_tilt(law, lane_splat(snr));
    const vfloat chosen = chosen_tilt(tilts, LAWS, choice);
    vfloat log_ratios[LAWS] = {0};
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
        for (size_t law = 0; law < LAWS; law++)
            log_ratios[law] +=
                tilt_log_ratio(tilt_toward_zero(steady, 1.0F / (1.0F + tilts[law] * scattered)), z);
        power += vc_energy(vc_add(z, steady)) * scattered;
    }
    return (struct fade){power, tilt_weight(log_ratios, LAWS)};
}

/* The square of the distance from a point to its nearest boundary. */
static float margin_of(enum modulation modulation)
{
    return modulation == MODULATION_BPSK   ? 1.0F
           : modulation == MODULATION_8PSK ? 0.146446609F
                                           : 1.0F / qam_power(modulation_bits(modulation));
}

static void count_chunk(const struct modem_plan *plan, const struct modem_workspace *work,
                        struct chunk chunk, float noise_amplitude, struct fade block_fade,
                        struct weighted_errors *errors)
{
    const enum modulation modulation = plan->settings->modem.modulation;
    const float snr = margin_of(modulation) / (noise_amplitude * noise_amplitude);
    for (size_t i = 0; i < chunk.count; i++) {
        /* Two bits choose the law of the symbol's gain, and one that of its noise. */
        const vuint choice = work->choices[i];
        const struct fade fade =
            plan->fading.config.kind == FADING_PER_SYMBOL
                ? bias_fade(&plan->diversity, &work->gains[i], chunk.count, choice, snr)
                : (struct fade){block_fade.power, lane_splat(1.0F)};
        const struct tilt wide = {.variance = lane_max(fade.power * snr, lane_splat(1.0F))};
        const vcomplex noise =
            vc_select((choice & 4U) != 0, tilt_draw(wide, work->noise[i]), work->noise[i]);
        const vfloat log_ratio = tilt_log_ratio(wide, noise);
        const vfloat weight = tilt_joint_weight(tilt_weight(&log_ratio, 1), fade.weight);
        const vuint wrong =
            work->labels[i] ^
            modulation_slice(
                modulation,
                vc_scale_add(noise, noise_amplitude / lane_sqrt(fade.power), work->sent[i]));
        const vfloat error = lane_keep(wrong != 0, weight);
        errors->bits += weight * lane_to_float((vint)lane_count_bits8(wrong));
        errors->symbols += error;
        errors->blocks += error - errors->blocks * error;
    }
}

static void draw_gains(const struct modem_plan *plan, struct modem_workspace *work,
                       struct chunk chunk)
{
    for (uint32_t branch = 0; branch < plan->diversity.branches; branch++)
        random_gaussians(stream_of(chunk.batch, DRAW_FADING, branch), chunk.first, chunk.count,
                         &work->gains[branch * chunk.count]);
}

static struct fade fade_of_block(const struct modem_plan *plan, struct modem_workspace *work,
                                 struct batch batch, float noise_amplitude)
{
    if (plan->fading.config.kind != FADING_DOPPLER)
        return (struct fade){lane_splat((float)plan->fading.config.antennas), lane_splat(1.0F)};
    vuint words[4];
    random_words(stream_of(batch, DRAW_BIAS, 1), 0, words);
    draw_gains(plan, work, (struct chunk){batch, 0, 1});
    return bias_fade(&plan->diversity, work->gains, 1, words[0],
                     margin_of(plan->settings->modem.modulation) /
                         (noise_amplitude * noise_amplitude));
}

/* The bias depends on the SNR, so each point has a pass of its own. */
static void run_point(const struct modem_plan *plan, struct modem_workspace *work,
                      struct batch batch, float noise_amplitude, struct tally_window window,
                      struct running_tally *tallies)
{
    const uint32_t symbols = plan->settings->symbols;
    const struct fade fade = fade_of_block(plan, work, batch, noise_amplitude);
    struct weighted_errors errors = {0};
    for (uint32_t first = 0; first < symbols; first += CHUNK) {
        const struct chunk chunk = chunk_at(plan, batch, first);
        modem_transmit(plan, work, chunk);
        draw_bytes(stream_of(batch, DRAW_BIAS, 0), chunk, work->choices);
        random_gaussians(stream_of(batch, DRAW_NOISE, 0), first, chunk.count, work->noise);
        if (plan->fading.config.kind == FADING_PER_SYMBOL)
            draw_gains(plan, work, chunk);
        count_chunk(plan, work, chunk, noise_amplitude, fade, &errors);
    }
    const vfloat counts[MODEM_METRICS] = {errors.bits, errors.symbols, errors.blocks};
    const uint32_t sizes[MODEM_METRICS] = {plan->settings->payload_bits, symbols, 1};
    for (size_t m = 0; m < MODEM_METRICS; m++)
        tally_count(&tallies[m], window,
                    lane_keep(counts[m] > 0.0F,
                              lane_max(counts[m] * fade.weight, lane_splat(LEAST_TILT_WEIGHT))),
                    lane_splat((float)sizes[m]));
}

void modem_importance_run(const struct modem_plan *plan, struct modem_workspace *work,
                          const struct link_job *job)
{
    for (struct batch batch = batch_holding(plan->seed, job->first); batch.first_trial < job->end;
         batch.first_trial += LANES)
        for (size_t i = 0; i < job->point_count; i++)
            run_point(plan, work, batch, plan->noise_amplitudes[job->points[i]],
                      tally_window_of(batch.first_trial, job->first, job->end),
                      &job->tallies[i * MODEM_METRICS]);
}
