#include "phy/atsc3/equaliser_lanes.h"

#include "core/units.h"

void equalise_symbol(const struct atsc3_reception *reception, uint32_t symbol,
                     const struct channel_estimate *estimates, float noise, float distortion,
                     struct soft_cells equalised)
{
    const struct atsc3_reception in = *reception; /* which the stores then cannot alias */
    const size_t stride = in.grid->stride;
    const size_t size = ofdm_grid_size(in.grid);
    float error = 0;
    for (uint32_t antenna = 0; antenna < in.antennas; antenna++)
        error = fmaxf(error, estimates[antenna].error);
    for (size_t k = 0, place = symbol * stride; k < stride; k += LANES, place += LANES) {
        vcomplex sum = {0};
        vfloat gain = lane_splat(1e-20F);
        for (size_t antenna = 0, at = place; antenna < in.antennas; antenna++, at += size) {
            const vcomplex response = iq_load(estimates[antenna].response, k);
            const vcomplex received = vc_scale_add(iq_load(in.noise, at), lane_splat(in.amplitude),
                                                   iq_load(in.signal, at));
            sum = vc_mul_add(vc_conj(response), received, sum);
            gain += vc_energy(response);
        }
        iq_store(equalised.values, place, vc_scale(sum, 1.0F / gain));
        lane_store(&equalised.snr[place],
                   gain / lane_fma(gain, lane_splat(distortion), lane_splat(noise + error)));
    }
}

void residuals_add(struct pilot_residuals *residuals, const struct atsc3_reception *reception,
                   uint32_t antenna, uint32_t symbol, struct iq_arrays response)
{
    const struct symbol_pattern *pattern = ofdm_pattern(reception->grid, symbol);
    const size_t row = reception_row(reception, antenna, symbol);
    for (uint32_t k = pattern->first; k < pattern->first + pattern->carriers; k++) {
        const float pilot = pattern->pilots[k];
        if (pilot == 0)
            continue;
        struct residual_sums *sums =
            (k - pattern->first) % pattern->dx == 0 ? &residuals->scattered : &residuals->continual;
        sums->count++;
        sums->pilot_power += pilot * pilot;
        sums->residual_power +=
            energy_of(reception_at(reception, row + k) - pilot * iq_get(response, k));
    }
}

/* An estimate from the scattered pilots has absorbed some of their noise. With noise N, error E and
 * pilots of power P, it leaves N - P E there, and N + P E on the continual pilots between them. */
float residuals_noise(const struct pilot_residuals *residuals)
{
    const struct residual_sums *scattered = &residuals->scattered;
    const struct residual_sums *continual = &residuals->continual;
    const double left = scattered->residual_power / scattered->count;
    const double power = scattered->pilot_power / scattered->count;
    const double error = fmax(continual->residual_power / continual->count - left, 0.0) /
                         (power + continual->pilot_power / continual->count);
    return (float)fmin(fmax(left + (power + 1) * error, 1e-12), 1e30);
}
