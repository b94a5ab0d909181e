#include "channel/leftover.h"

#include <gsl/gsl_sf_trig.h>

enum { QUANTILES = 16 };

/* The window holds a share `excess` of the wrong symbol. That symbol's part, and the hole that it
 * leaves in the right one, each put (excess sinc(d excess))^2 on a subcarrier d away. */
static double from_timing(double excess, uint32_t subcarriers)
{
    double sum = excess > 0 ? 1 : 0;
    for (uint32_t d = 1; excess > 0 && d < subcarriers; d++)
        sum += 2 * (1 - (double)d / subcarriers) * pow(gsl_sf_sinc(d * excess), 2);
    return 2 * excess * excess * sum;
}

/* `offset` is in subcarrier spacings. */
static double from_frequency(double offset, uint32_t subcarriers)
{
    double sum = 0;
    for (uint32_t d = 1; offset != 0 && d < subcarriers; d++)
        sum += (1 - (double)d / subcarriers) *
               (pow(gsl_sf_sinc(d - offset), 2) + pow(gsl_sf_sinc(d + offset), 2));
    return sum;
}

double leftover_interference(const struct leftover_case *user)
{
    const struct delay_profile *profile = &user->fading->profile;
    const int draws =
        user->timing_offset_us.spread > 0 || user->frequency_offset_hz.spread > 0 ? QUANTILES : 1;
    double sum = 0;
    for (int i = 0; i < draws; i++) {
        const double share = (i + 0.5) / draws;
        const double offset_s =
            1e-6 * distribution_quantile(&user->timing_offset_us, share) + user->window_advance_s;
        for (uint32_t tap = 0; tap < profile->taps; tap++) {
            const double delay_s = profile->delay_s[tap] + offset_s;
            const double excess = fmax(-delay_s, delay_s - user->prefix_s) * user->spacing_hz;
            sum +=
                profile->power[tap] * from_timing(fmin(fmax(excess, 0.0), 1.0), user->subcarriers);
        }
        sum += from_frequency(distribution_quantile(&user->frequency_offset_hz, share) /
                                  user->spacing_hz,
                              user->subcarriers);
    }
    const double rms_doppler = M_SQRT1_2 * user->fading->doppler_hz / user->spacing_hz;
    return sum / draws + from_frequency(rms_doppler, user->subcarriers);
}
