#include "phy/lte/pusch_estimator_lanes.h"

#include "core/dft_lanes.h"
#include "core/lane_math.h"

static const float tiny = 1e-30F;

/* What is believed before any evidence: a terminal is about on time and on frequency. */
static const float usual_delay_s = 0.3e-6F, delay_deviation_s = 1.5e-6F;
static const float turns_deviation = 0.1F; /* between the slots: 200 Hz */

/* The delays that are tried, and how far paths may lie from the one that is chosen. */
static const float delay_step_s = 0.25e-6F, spread_s = 6.5e-6F;
enum { EARLIEST_STEP = -32, LATEST_STEP = 48, LAGS = 6 };

bool pusch_estimator_init(struct pusch_estimator *estimator, const struct pusch_format *format,
                          uint32_t antennas, struct arena *arena)
{
    const uint32_t doubled = 2 * format->subcarriers;
    const size_t per_slot = (size_t)antennas * format->subcarriers;
    *estimator = (struct pusch_estimator){
        .format = format,
        .spectra = ARENA_NEW(arena, vcomplex, (size_t)LTE_SLOTS * 2 * per_slot),
        .scratch = ARENA_NEW(arena, vcomplex, doubled),
        .ramp = ARENA_NEW(arena, vcomplex, format->subcarriers),
        .power = ARENA_NEW(arena, vfloat, doubled),
        .mean = ARENA_NEW(arena, vcomplex, per_slot),
        .slope = ARENA_NEW(arena, vcomplex, per_slot)};
    return dft_plan_init(&estimator->forward, doubled, FFT_FORWARD, arena) &&
           dft_plan_init(&estimator->backward, doubled, FFT_BACKWARD, arena) && !arena->failed;
}

/* The spectrum of row i = antenna * LTE_SLOTS + slot. */
LANE_INLINE vcomplex *row_of(const struct pusch_estimator *estimator, size_t row)
{
    return &estimator->spectra[row * 2 * estimator->format->subcarriers];
}

/* Puts each reference symbol, with its sequence taken off, at the start of its row. */
static void divide_out(struct pusch_estimator *estimator, const struct pusch_reception *reception,
                       const vcomplex *reference)
{
    const struct pusch_format *format = estimator->format;
    const size_t count = format->subcarriers;
    for (size_t row = 0; row < (size_t)reception->antennas * LTE_SLOTS; row++) {
        const size_t first =
            (row * format->slot_symbols + dmrs_symbol(format->slot_symbols)) * count;
        for (size_t k = 0; k < count; k++)
            row_of(estimator, row)[k] = vc_mul(vc_scale_add(reception->noise[first + k],
                                                            lane_splat(reception->noise_amplitude),
                                                            reception->signal[first + k]),
                                               vc_conj(reference[row % LTE_SLOTS * count + k]));
    }
}

/* The likeliest delay of a single path, judged over neighbouring subcarriers only. */
static vfloat find_delay(const struct pusch_estimator *estimator, size_t rows)
{
    const size_t count = estimator->format->subcarriers;
    vcomplex lagged[LAGS + 1] = {0};
    for (size_t row = 0; row < rows; row++) {
        const vcomplex *gains = row_of(estimator, row);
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

/* Into the delay domain. Mirroring the band first keeps its two edges from meeting in a step. */
static void transform(struct pusch_estimator *estimator, size_t rows)
{
    const size_t count = estimator->format->subcarriers;
    const vfloat scale = lane_splat(1.0F / sqrtf(2.0F * (float)count));
    for (size_t k = 0; k < count; k++)
        estimator->ramp[k] =
            lane_polar(scale, estimator->delay_s * ((float)k * (float)-LTE_SUBCARRIER_HZ));
    for (size_t row = 0; row < rows; row++) {
        for (size_t k = 0; k < count; k++)
            estimator->scratch[k] = estimator->scratch[2 * count - 1 - k] =
                vc_mul(row_of(estimator, row)[k], vc_conj(estimator->ramp[k]));
        dft_run(&estimator->forward, estimator->scratch, row_of(estimator, row));
    }
}

/* The mirror doubles the noise in bin 0. Bin n and bin -n hold the same. */
LANE_INLINE vfloat noise_in(vfloat noise_power, size_t bin)
{
    return bin == 0 ? 2.0F * noise_power : noise_power;
}

/* estimator->power[bin]: the signal's, from every `step`-th row, and from the bins around it where
 * there are many. A bin must stand out from the noise by more, the fewer samples there are of it.
 */
static void find_powers(struct pusch_estimator *estimator, size_t rows, size_t step, size_t bins,
                        vfloat noise_power)
{
    const size_t reach = bins < 16 ? 0 : bins < 64 ? 1 : 2;
    vfloat *raw = &estimator->power[estimator->format->subcarriers];
    for (size_t bin = 0; bin < bins + reach; bin++) {
        raw[bin] = (vfloat){0};
        for (size_t row = 0; row < rows; row += step)
            raw[bin] += vc_energy(row_of(estimator, row)[bin]);
        raw[bin] = raw[bin] * ((float)step / (float)rows) - noise_in(noise_power, bin);
    }
    const float samples = (float)rows / (float)step;
    for (size_t bin = 0; bin < bins; bin++) {
        vfloat around = {0};
        for (size_t i = 0; i <= 2 * reach; i++)
            around += raw[bin + i >= reach ? bin + i - reach : reach - bin - i];
        const float pooled = (float)(2 * reach + 1);
        const vfloat doubt = noise_power * (1.5F / sqrtf(samples * pooled));
        estimator->power[bin] =
            bin == 0 ? lane_max(lane_max(raw[0], around / pooled), 0.2F * noise_power)
                     : lane_max(around / pooled - doubt, (vfloat){0});
    }
}

LANE_INLINE vfloat wiener(vfloat power, vfloat noise_power, size_t bin)
{
    return power / (power + noise_in(noise_power, bin));
}

/* The common turn from the first slot to the second, drawn toward 0 by its own uncertainty. */
static vfloat find_turns(struct pusch_estimator *estimator, size_t rows, size_t bins)
{
    find_powers(estimator, rows, 1, bins, estimator->noise_power);
    vcomplex sum = {0};
    for (size_t bin = 0; bin < bins; bin++) {
        const vfloat weight = wiener(2.0F * estimator->power[bin], estimator->noise_power, bin) /
                              noise_in(estimator->noise_power, bin);
        for (size_t row = 0; row < rows; row += LTE_SLOTS)
            sum = vc_scale_add(
                vc_mul(row_of(estimator, row + 1)[bin], vc_conj(row_of(estimator, row)[bin])),
                weight, sum);
    }
    /* The likelihood of the phase is exp(Re(conj(phase) sum)), and the prior has the same form. */
    const float prior = 1.0F / powf(2.0F * (float)M_PI * turns_deviation, 2);
    vfloat turns = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        turns[lane] =
            (float)(atan2((double)sum.im[lane], (double)(sum.re[lane] + prior)) / (2 * M_PI));
    return turns;
}

/* Turns each antenna's two rows into their mean and their half difference. */
static void split_in_time(struct pusch_estimator *estimator, size_t rows, size_t bins)
{
    const size_t doubled = 2 * (size_t)estimator->format->subcarriers;
    const vcomplex half_turn = lane_polar(lane_splat(0.5F), 0.5F * estimator->turns);
    for (size_t row = 0; row < rows; row += LTE_SLOTS) {
        for (size_t i = 0; i < 2 * bins - 1; i++) {
            const size_t bin = i < bins ? i : doubled - (i - bins) - 1;
            const vcomplex first = vc_mul(row_of(estimator, row)[bin], half_turn);
            const vcomplex second = vc_mul(row_of(estimator, row + 1)[bin], vc_conj(half_turn));
            row_of(estimator, row)[bin] = vc_add(second, first);
            row_of(estimator, row + 1)[bin] = vc_sub(second, first);
        }
    }
}

/* The power of the half difference over that of the mean: 0 for a steady channel. */
static vfloat find_change(const struct pusch_estimator *estimator, size_t rows, size_t bins,
                          vfloat noise_power)
{
    vfloat change = {0};
    vfloat steady = lane_splat(tiny);
    for (size_t bin = 0; bin < bins; bin++) {
        const vfloat weight = wiener(estimator->power[bin], noise_power, bin);
        for (size_t row = 1; row < rows; row += LTE_SLOTS) {
            change +=
                weight * (vc_energy(row_of(estimator, row)[bin]) - noise_in(noise_power, bin));
            steady += weight * (estimator->power[bin] + noise_in(noise_power, bin));
        }
    }
    return lane_min(lane_max(change / steady, (vfloat){0}), lane_splat(1.0F));
}

static void filter_row(struct pusch_estimator *estimator, size_t row, size_t bins, vfloat share,
                       vfloat noise_power, vcomplex *out)
{
    const size_t count = estimator->format->subcarriers;
    vcomplex *spectrum = row_of(estimator, row);
    memset(&spectrum[bins], 0, (2 * (count - bins) + 1) * sizeof *spectrum);
    for (size_t bin = 0; bin < bins; bin++) {
        const vfloat weight = wiener(estimator->power[bin] * share, noise_power, bin);
        spectrum[bin] = vc_scale(spectrum[bin], weight);
        if (bin > 0)
            spectrum[2 * count - bin] = vc_scale(spectrum[2 * count - bin], weight);
    }
    dft_run(&estimator->backward, spectrum, estimator->scratch);
    for (size_t k = 0; k < count; k++)
        out[k] = vc_mul(estimator->scratch[k], estimator->ramp[k]);
}

void pusch_estimate(struct pusch_estimator *estimator, const struct pusch_reception *reception,
                    const vcomplex *reference)
{
    const size_t count = estimator->format->subcarriers;
    const size_t rows = (size_t)reception->antennas * LTE_SLOTS;
    const size_t bins = (size_t)(spread_s * 2.0F * (float)count * (float)LTE_SUBCARRIER_HZ) + 3;
    divide_out(estimator, reception, reference);
    estimator->delay_s = find_delay(estimator, rows);
    transform(estimator, rows);

    /* No path lies as far out as these bins. */
    const size_t first_quiet = MAX(bins, count / 3);
    vfloat quiet = {0};
    for (size_t row = 0; row < rows; row++)
        for (size_t bin = first_quiet; bin < count; bin++)
            quiet += vc_energy(row_of(estimator, row)[bin]);
    estimator->noise_power = quiet / (float)(rows * (count - first_quiet)) + tiny;

    estimator->turns = find_turns(estimator, rows, bins);
    split_in_time(estimator, rows, bins + 2);
    const vfloat halved_noise = 0.5F * estimator->noise_power;
    find_powers(estimator, rows, LTE_SLOTS, bins, halved_noise);
    const vfloat change = find_change(estimator, rows, bins, halved_noise);
    for (size_t antenna = 0; antenna < reception->antennas; antenna++) {
        filter_row(estimator, LTE_SLOTS * antenna, bins, lane_splat(1.0F), halved_noise,
                   &estimator->mean[antenna * count]);
        filter_row(estimator, LTE_SLOTS * antenna + 1, bins, change, halved_noise,
                   &estimator->slope[antenna * count]);
    }
}

void pusch_estimate_at(const struct pusch_estimator *estimator, uint32_t antennas, uint32_t symbol,
                       vcomplex *channel)
{
    const struct pusch_format *format = estimator->format;
    const float t = 2.0F * ((float)symbol - (float)dmrs_symbol(format->slot_symbols)) /
                        (float)format->slot_symbols -
                    1.0F;
    const vcomplex turn = lane_phasor(0.5F * t * estimator->turns);
    for (size_t i = 0; i < (size_t)antennas * format->subcarriers; i++)
        channel[i] =
            vc_mul(vc_scale_add(estimator->slope[i], lane_splat(t), estimator->mean[i]), turn);
}
