#include "phy/lte/layer_filter_lanes.h"

#include "core/dft_lanes.h"
#include "core/lane_math.h"

static const float tiny = 1e-30F;

/* What is believed before any evidence: a terminal is about on time and on frequency. */
static const float usual_delay_s = 0.3e-6F, delay_deviation_s = 1.5e-6F;
static const float cycles_deviation = 0.1F; /* between the slots: 200 Hz */

/* The delays that are tried, and how far paths may lie from the one that is chosen. */
static const float delay_step_s = 0.25e-6F, spread_s = 6.5e-6F;
enum { EARLIEST_STEP = -32, LATEST_STEP = 48, LAGS = 6 };

bool layer_filter_init(struct layer_filter *filter, const struct pusch_format *format,
                       uint32_t antennas, struct arena *arena)
{
    const uint32_t count = format->subcarriers;
    const size_t per_slot = (size_t)antennas * count;
    *filter = (struct layer_filter){.format = format,
                                    .spectra = ARENA_NEW(arena, vcomplex, (LTE_SLOTS * per_slot)),
                                    .scratch = ARENA_NEW(arena, vcomplex, count),
                                    .ramp = ARENA_NEW(arena, vcomplex, count),
                                    .twists = ARENA_NEW(arena, float complex, count),
                                    .power = ARENA_NEW(arena, vfloat, (size_t)2 * count)};
    for (uint32_t bin = 0; filter->twists && !arena->counting && bin < count; bin++)
        filter->twists[bin] = (float complex)phasor(-0.25 * bin / count);
    return dft_plan_init(&filter->forward, count, FFT_FORWARD, arena) &&
           dft_plan_init(&filter->backward, count, FFT_BACKWARD, arena) && !arena->failed;
}

/* The spectrum of row i = antenna * LTE_SLOTS + slot. */
LANE_INLINE vcomplex *row_of(const struct layer_filter *filter, size_t row)
{
    return &filter->spectra[row * filter->format->subcarriers];
}

/* The likeliest delay of a single path, judged over neighbouring subcarriers only. */
static vfloat find_delay(const struct layer_filter *filter, size_t rows, float furthest_s)
{
    const size_t count = filter->format->subcarriers;
    vcomplex lagged[LAGS + 1] = {0};
    for (size_t row = 0; row < rows; row++) {
        const vcomplex *gains = row_of(filter, row);
        for (size_t k = 0; k < count; k++) {
#pragma GCC unroll 7
            for (size_t lag = 0; lag <= LAGS; lag++)
                if (k >= lag)
                    lagged[lag] = vc_mul_add(gains[k], vc_conj(gains[k - lag]), lagged[lag]);
        }
    }
    const vfloat total = lagged[0].re / (float)(rows * count) + tiny;
    const vfloat signal =
        lane_sqrt(vc_energy(vc_scale(lagged[1], 1.0F / (total * (float)(rows * (count - 1)))))) *
        total;
    const vfloat noise = lane_max(total - signal, total * 1e-3F);
    const vfloat trust = 2.0F * signal / (noise + LTE_RB_SUBCARRIERS * signal) / noise;

    vfloat best = lane_splat(-INFINITY);
    vfloat best_delay = {0};
    for (int step = EARLIEST_STEP; step <= LATEST_STEP; step++) {
        const float delay_s = (float)step * delay_step_s;
        if (fabsf(delay_s) > furthest_s)
            continue;
        const float deviations = (delay_s - usual_delay_s) / delay_deviation_s;
        const vcomplex undo = lane_phasor(lane_splat(delay_s * (float)LTE_SUBCARRIER_HZ));
        vcomplex sum = {0};
        for (size_t lag = LAGS; lag > 0; lag--)
            sum = vc_mul(vc_add(sum, lagged[lag]), undo);
        const vfloat score = sum.re * trust - 0.5F * deviations * deviations;
        best_delay = lane_select(score > best, lane_splat(delay_s), best_delay);
        best = lane_max(score, best);
    }
    return best_delay;
}

/* Where subcarrier k stands for Makhoul's cosine transform: the even ones, then the odd ones
 * backward. */
LANE_INLINE size_t folded(size_t k, size_t count)
{
    return k % 2 ? count - 1 - k / 2 : k / 2;
}

/* Into the delay domain. A cosine transform mirrors the band, which keeps its two edges from
 * meeting in a step. */
static void transform(struct layer_filter *filter, size_t rows, vfloat delay_s)
{
    const size_t count = filter->format->subcarriers;
    const vfloat scale = lane_splat(1.0F / sqrtf(2.0F * (float)count));
    for (size_t k = 0; k < count; k++)
        filter->ramp[k] = lane_polar(scale, delay_s * ((float)k * (float)-LTE_SUBCARRIER_HZ));
    for (size_t row = 0; row < rows; row++) {
        vcomplex *own = row_of(filter, row);
        for (size_t k = 0; k < count; k++)
            filter->scratch[folded(k, count)] = vc_mul(own[k], vc_conj(filter->ramp[k]));
        dft_run(&filter->forward, filter->scratch, own);
        own[0] = vc_add(own[0], own[0]);
        for (size_t bin = 1; 2 * bin <= count; bin++) {
            const vcomplex low = vc_mul(own[bin], vc_splat(filter->twists[bin]));
            const vcomplex high = vc_mul(own[count - bin], vc_splat(conjf(filter->twists[bin])));
            own[count - bin] = (vcomplex){high.im - low.im, low.re - high.re};
            own[bin] = vc_add(low, high);
        }
    }
}

/* The mirror doubles the noise in bin 0. */
LANE_INLINE vfloat noise_in(vfloat noise_power, size_t bin)
{
    return bin == 0 ? 2.0F * noise_power : noise_power;
}

/* filter->power[bin]: the signal's, from every `step`-th row, and from the bins around it where
 * there are many. A bin must stand out from the noise by more, the fewer samples it has. */
static void find_powers(struct layer_filter *filter, size_t rows, size_t step, size_t bins,
                        vfloat noise_power)
{
    const size_t reach = bins < 16 ? 0 : bins < 64 ? 1 : 2;
    vfloat *raw = &filter->power[filter->format->subcarriers];
    for (size_t bin = 0; bin < bins + reach; bin++) {
        raw[bin] = (vfloat){0};
        for (size_t row = 0; row < rows; row += step)
            raw[bin] += vc_energy(row_of(filter, row)[bin]);
        raw[bin] = raw[bin] * ((float)step / (float)rows) - noise_in(noise_power, bin);
    }
    const float samples = (float)rows / (float)step;
    for (size_t bin = 0; bin < bins; bin++) {
        vfloat around = {0};
        for (size_t i = 0; i <= 2 * reach; i++)
            around += raw[bin + i >= reach ? bin + i - reach : reach - bin - i];
        const float pooled = (float)(2 * reach + 1);
        const vfloat doubt = noise_power * (1.5F / sqrtf(samples * pooled));
        filter->power[bin] = bin == 0
                                 ? lane_max(lane_max(raw[0], around / pooled), 0.2F * noise_power)
                                 : lane_max(around / pooled - doubt, (vfloat){0});
    }
}

LANE_INLINE vfloat wiener(vfloat power, vfloat noise_power, size_t bin)
{
    return power / (power + noise_in(noise_power, bin));
}

/* The common phase change, in cycles, from the first slot to the second, drawn toward 0 by its own
 * uncertainty. */
static vfloat find_phase_change(struct layer_filter *filter, size_t rows, size_t bins)
{
    find_powers(filter, rows, 1, bins, filter->noise_power);
    vcomplex sum = {0};
    for (size_t bin = 0; bin < bins; bin++) {
        const vfloat weight = wiener(2.0F * filter->power[bin], filter->noise_power, bin) /
                              noise_in(filter->noise_power, bin);
        for (size_t row = 0; row < rows; row += LTE_SLOTS)
            sum = vc_scale_add(
                vc_mul(row_of(filter, row + 1)[bin], vc_conj(row_of(filter, row)[bin])), weight,
                sum);
    }
    /* The likelihood of the phase is exp(Re(conj(phase) sum)), and the prior has the same form. */
    const float prior = 1.0F / powf(2.0F * (float)M_PI * cycles_deviation, 2);
    vfloat cycles = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        cycles[lane] =
            (float)(atan2((double)sum.im[lane], (double)(sum.re[lane] + prior)) / (2 * M_PI));
    return cycles;
}

/* Turns each antenna's two rows into their mean and their half difference. */
static void take_mean_and_slope(struct layer_filter *filter, size_t rows, size_t bins,
                                vfloat cycles)
{
    const vcomplex half_rotation = lane_polar(lane_splat(0.5F), 0.5F * cycles);
    for (size_t row = 0; row < rows; row += LTE_SLOTS) {
        for (size_t bin = 0; bin < bins; bin++) {
            const vcomplex first = vc_mul(row_of(filter, row)[bin], half_rotation);
            const vcomplex second = vc_mul(row_of(filter, row + 1)[bin], vc_conj(half_rotation));
            row_of(filter, row)[bin] = vc_add(second, first);
            row_of(filter, row + 1)[bin] = vc_sub(second, first);
        }
    }
}

/* The power of the half difference over that of the mean: 0 for a steady channel. */
static vfloat find_change(const struct layer_filter *filter, size_t rows, size_t bins,
                          vfloat noise_power)
{
    vfloat change = {0};
    vfloat steady = lane_splat(tiny);
    for (size_t bin = 0; bin < bins; bin++) {
        const vfloat weight = wiener(filter->power[bin], noise_power, bin);
        for (size_t row = 1; row < rows; row += LTE_SLOTS) {
            change += weight * (vc_energy(row_of(filter, row)[bin]) - noise_in(noise_power, bin));
            steady += weight * (filter->power[bin] + noise_in(noise_power, bin));
        }
    }
    return lane_min(lane_max(change / steady, (vfloat){0}), lane_splat(1.0F));
}

/* Gives the sum of its weights. */
static vfloat filter_row(struct layer_filter *filter, size_t row, size_t bins, vfloat share,
                         vfloat noise_power, vcomplex *out)
{
    const size_t count = filter->format->subcarriers;
    vcomplex *spectrum = row_of(filter, row);
    vfloat weights = {0};
    /* At most a fifth of the bins and three more are kept, so the two ends do not meet. */
    memset(&filter->scratch[bins], 0, (count - 2 * bins + 1) * sizeof *spectrum);
    for (size_t bin = 0; bin < bins; bin++) {
        const vfloat weight = wiener(filter->power[bin] * share, noise_power, bin);
        const vcomplex kept = vc_scale(spectrum[bin], weight);
        weights += weight;
        filter->scratch[bin] = vc_mul(kept, vc_splat(conjf(filter->twists[bin])));
        if (bin > 0)
            filter->scratch[count - bin] = vc_mul(kept, vc_splat(filter->twists[bin]));
    }
    dft_run(&filter->backward, filter->scratch, spectrum);
    for (size_t k = 0; k < count; k++)
        out[k] = vc_mul(spectrum[folded(k, count)], filter->ramp[k]);
    return weights;
}

/* No path lies as far out as the bins from `first` on. */
static vfloat find_noise(const struct layer_filter *filter, size_t rows, size_t first)
{
    const size_t count = filter->format->subcarriers;
    vfloat quiet = {0};
    for (size_t row = 0; row < rows; row++)
        for (size_t bin = first; bin < count; bin++)
            quiet += vc_energy(row_of(filter, row)[bin]);
    return quiet / (float)(rows * (count - first)) + tiny;
}

void layer_filter_run(struct layer_filter *filter, uint32_t antennas, const vcomplex *received,
                      const vcomplex *reference, struct layer_room room,
                      struct layer_estimate *estimate)
{
    const size_t count = filter->format->subcarriers;
    const size_t rows = (size_t)antennas * LTE_SLOTS;
    const size_t bins = MIN((size_t)(spread_s * 2.0F * (float)count * (float)LTE_SUBCARRIER_HZ) + 3,
                            room.gap * count / DMRS_SHIFTS + 1);
    const float half_gap_s = 0.5F * (float)room.gap / (float)(DMRS_SHIFTS * LTE_SUBCARRIER_HZ);
    for (size_t row = 0; row < rows; row++)
        for (size_t k = 0; k < count; k++)
            row_of(filter, row)[k] =
                vc_mul(received[row * count + k], vc_conj(reference[row % LTE_SLOTS * count + k]));
    estimate->delay_s =
        room.crowded ? lane_splat(usual_delay_s) : find_delay(filter, rows, half_gap_s);
    transform(filter, rows, estimate->delay_s);
    if (room.alone)
        filter->noise_power = find_noise(filter, rows, MAX(bins, count / 3));

    estimate->cycles = room.steady ? (vfloat){0} : find_phase_change(filter, rows, bins);
    take_mean_and_slope(filter, rows, bins + 2, estimate->cycles);
    const vfloat halved_noise = 0.5F * filter->noise_power;
    find_powers(filter, rows, LTE_SLOTS, bins, halved_noise);
    const bool changes = !room.steady && !room.crowded;
    const vfloat change = changes ? find_change(filter, rows, bins, halved_noise) : (vfloat){0};
    for (size_t antenna = 0; antenna < antennas; antenna++) {
        estimate->freedom = filter_row(filter, LTE_SLOTS * antenna, bins, lane_splat(1.0F),
                                       halved_noise, &estimate->mean[antenna * count]);
        if (changes)
            estimate->freedom += filter_row(filter, LTE_SLOTS * antenna + 1, bins, change,
                                            halved_noise, &estimate->slope[antenna * count]);
        else
            memset(&estimate->slope[antenna * count], 0, count * sizeof *estimate->slope);
    }
}
