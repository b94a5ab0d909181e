#include "phy/atsc3/peaks_lanes.h"

#include "core/samples_lanes.h"

static void make_samples(const struct peak_meter *meter, struct iq_arrays carriers, uint32_t count)
{
    memset(meter->bins, 0, meter->size * sizeof *meter->bins);
    iq_to_bins(carriers, count, meter->bins, meter->size);
    fft_run(meter->to_time, meter->bins, meter->samples);
}

/* In both of each sample's floats. */
LANE_INLINE vfloat powers_of(vfloat samples)
{
    const vfloat rotated = samples_times_j(samples);
    return samples * samples + rotated * rotated;
}

double peak_to_average(const struct peak_meter *meter, struct iq_arrays carriers, uint32_t count)
{
    make_samples(meter, carriers, count);
    vfloat peaks = {0};
    for (size_t i = 0; i < meter->size; i += VECTOR_SAMPLES)
        peaks = lane_max(peaks, powers_of(samples_load(&meter->samples[i])));
    float peak = 0;
    for (int lane = 0; lane < LANES; lane++)
        peak = fmaxf(peak, peaks[lane]);
    return peak / iq_energy(carriers, count);
}

static void clip_once(const struct peak_meter *meter, double level, struct iq_arrays carriers,
                      uint32_t count)
{
    const double power = iq_energy(carriers, count);
    const vfloat limit = lane_splat((float)(level * power));
    make_samples(meter, carriers, count);
    for (size_t i = 0; i < meter->size; i += VECTOR_SAMPLES) {
        const vfloat samples = samples_load(&meter->samples[i]);
        const vfloat powers = powers_of(samples);
        if (lane_any(powers > limit))
            samples_store(&meter->samples[i], samples * lane_sqrt(limit / lane_max(powers, limit)));
    }
    fft_run(meter->to_bins, meter->samples, meter->bins);
    iq_from_bins(meter->bins, meter->size, 1.0F, carriers, count);
    const vfloat scale = lane_splat((float)sqrt(power / iq_energy(carriers, count)));
    for (size_t k = 0; k < count; k += LANES)
        iq_store_some(carriers, k, vc_scale(iq_load(carriers, k), scale), count - k);
}

double clip_and_filter(const struct peak_meter *meter, double level, int32_t passes,
                       struct iq_arrays carriers, uint32_t count)
{
    const struct iq_arrays before = meter->unclipped;
    memcpy(before.re, carriers.re, count * sizeof(float));
    memcpy(before.im, carriers.im, count * sizeof(float));
    for (int32_t pass = 0; pass < passes; pass++)
        clip_once(meter, level, carriers, count);
    for (size_t k = 0; k < count; k += LANES)
        iq_store(before, k, vc_sub(iq_load(before, k), iq_load(carriers, k)));
    return iq_energy(before, count) / count;
}
