#include "phy/atsc3/peaks_lanes.h"

#include "core/samples_lanes.h"

static void make_samples(const struct peak_meter *meter, struct split carriers, uint32_t count)
{
    memset(meter->bins, 0, meter->size * sizeof *meter->bins);
    split_to_bins(carriers, count, meter->bins, meter->size);
    fft_run(meter->to_time, meter->bins, meter->samples);
}

/* In both of each sample's floats. */
LANE_INLINE vfloat powers_of(vfloat samples)
{
    const vfloat turned = samples_times_j(samples);
    return samples * samples + turned * turned;
}

double peak_to_average(const struct peak_meter *meter, struct split carriers, uint32_t count)
{
    make_samples(meter, carriers, count);
    vfloat peaks = {0};
    for (size_t i = 0; i < meter->size; i += VECTOR_SAMPLES)
        peaks = lane_max(peaks, powers_of(samples_load(&meter->samples[i])));
    float peak = 0;
    for (int lane = 0; lane < LANES; lane++)
        peak = fmaxf(peak, peaks[lane]);
    return peak / split_energy(carriers, count);
}

void clip_and_filter(const struct peak_meter *meter, double level, struct split carriers,
                     uint32_t count)
{
    const double power = split_energy(carriers, count);
    const vfloat limit = lane_splat((float)(level * power));
    make_samples(meter, carriers, count);
    for (size_t i = 0; i < meter->size; i += VECTOR_SAMPLES) {
        const vfloat samples = samples_load(&meter->samples[i]);
        const vfloat powers = powers_of(samples);
        if (lane_any(powers > limit))
            samples_store(&meter->samples[i], samples * lane_sqrt(limit / lane_max(powers, limit)));
    }
    fft_run(meter->to_bins, meter->samples, meter->bins);
    split_from_bins(meter->bins, meter->size, 1.0F, carriers, count);
    const vfloat scale = lane_splat((float)sqrt(power / split_energy(carriers, count)));
    for (size_t k = 0; k < count; k += LANES)
        split_store_some(carriers, k, vc_scale(split_load(carriers, k), scale), count - k);
}
