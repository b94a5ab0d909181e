/* Maximum-ratio combining with the true channel. */
#include "phy/modem/combiner_lanes.h"

void combine_maximum_ratio(const struct antenna_cells *cells)
{
    const struct antenna_cells own = *cells; /* which no store below can change */
    for (size_t i = 0; i < own.count; i++) {
        vcomplex sum = {0};
        vfloat power = lane_splat(1e-30F);
        for (size_t antenna = 0; antenna < own.antennas; antenna++) {
            const vcomplex gain = antenna_gain(&own, antenna, i);
            sum = vc_mul_add(vc_conj(gain), own.samples[antenna * own.count + i], sum);
            power = vc_dot_add(gain, gain, power);
        }
        own.samples[i] = vc_scale(sum, 1.0F / power);
        own.power[i] = (vcomplex){power, power};
    }
}

const struct receiver flat_ideal PER_ISA(flat_ideal) = {
    {"ideal",
     "is told the channel and the noise power, and combines the antennas by maximum ratio."},
    .genie = (const char *const[]){"channel", "noise_variance", NULL},
    .linear_front_end = true,
    .meets_closed_forms = true,
    .importance = IMPORTANCE_COMBINING,
    .stages = &(const struct flat_stages){combine_maximum_ratio},
};
