#include "channel/fade_modes_lanes.h"

#include "core/tilt_lanes.h"

/* One mode of the antennas, with one of time and frequency. */
struct mode {
    const struct fading_plan *fading;
    const float *antennas;
    const float complex *vector;
    float amplitude; /* of the antennas' mode */
};

/* The mode's unit draw. */
static vcomplex draw_of(struct mode mode, const vcomplex *gains)
{
    const struct fading_plan *fading = mode.fading;
    const size_t taps = fading->config.profile.taps;
    vcomplex sum = {0};
    for (size_t antenna = 0; antenna < fading->config.antennas;
         antenna++, gains += fading->terms * taps)
        for (size_t i = 0; mode.antennas[antenna] != 0 && i < fading->scattered_terms * taps; i++)
            sum = vc_mul_add(gains[i],
                             vc_splat(conjf(mode.vector[i]) *
                                      (mode.antennas[antenna] /
                                       (mode.amplitude * fading->scattered_amplitude[i % taps]))),
                             sum);
    return sum;
}

static void add_to_draw(struct mode mode, vcomplex change, vcomplex *gains)
{
    const struct fading_plan *fading = mode.fading;
    const size_t taps = fading->config.profile.taps;
    for (size_t antenna = 0; antenna < fading->config.antennas;
         antenna++, gains += fading->terms * taps)
        for (size_t i = 0; mode.antennas[antenna] != 0 && i < fading->scattered_terms * taps; i++)
            gains[i] =
                vc_mul_add(change,
                           vc_splat(mode.vector[i] * (mode.antennas[antenna] * mode.amplitude *
                                                      fading->scattered_amplitude[i % taps])),
                           gains[i]);
}

vfloat fade_modes_bias(const struct fade_modes *modes, vfloat snr, vuint choice, vcomplex *gains)
{
    const struct fading_plan *fading = modes->fading;
    const size_t scattered = (size_t)fading->scattered_terms * fading->config.profile.taps;
    const vcomplex steady =
        fading->terms > fading->scattered_terms ? gains[scattered] : (vcomplex){0};
    vfloat tilts[FADE_TILTS];
    for (uint32_t law = 0; law < FADE_TILTS; law++)
        tilts[law] = fade_tilt(law, snr * modes->powers[0]);
    const vfloat chosen = chosen_tilt(tilts, FADE_TILTS, choice);
    vfloat log_ratios[FADE_TILTS] = {0};
    for (size_t across = 0;
         across < fading->config.antennas && modes->antenna_powers[across] > 1e-6F; across++) {
        float in_step = 0; /* the steady part is alike on all antennas */
        for (size_t antenna = 0; antenna < fading->config.antennas; antenna++)
            in_step += modes->antenna_vectors[across][antenna];
        for (size_t index = 0; index < modes->count; index++) {
            const struct mode mode = {fading, modes->antenna_vectors[across],
                                      &modes->vectors[index * scattered],
                                      sqrtf(modes->antenna_powers[across])};
            const float share =
                modes->antenna_powers[across] * modes->powers[index] / modes->powers[0];
            const vcomplex offset =
                vc_mul(steady, vc_splat(modes->steady[index] * (in_step / mode.amplitude)));
            const vcomplex plain = draw_of(mode, gains);
            const vcomplex z =
                tilt_draw(tilt_toward_zero(offset, 1.0F / (1.0F + chosen * share)), plain);
            add_to_draw(mode, vc_sub(z, plain), gains);
            for (size_t law = 0; law < FADE_TILTS; law++)
                log_ratios[law] +=
                    tilt_log_ratio(tilt_toward_zero(offset, 1.0F / (1.0F + tilts[law] * share)), z);
        }
    }
    return tilt_weight(log_ratios, FADE_TILTS);
}
