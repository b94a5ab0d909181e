#include "channel/ofdm_lanes.h"

#include "core/samples_lanes.h"

LANE_INLINE size_t bin_of(const struct waveform_patch *patch, uint32_t k)
{
    const int32_t offset = patch->patch.first_subcarrier + (int32_t)k - patch->band->centre;
    return (size_t)(offset < 0 ? offset + (int32_t)patch->band->size : offset);
}

/* The subcarriers' shift at sample n of a symbol; the prefix has n below 0. */
LANE_INLINE vcomplex shift_at(const struct band *band, int32_t n)
{
    const size_t index = 2 * (size_t)(n + (int32_t)band->size);
    return (vcomplex){lane_load(&band->shift_re[index]), lane_load(&band->shift_im[index])};
}

/* TS 36.211 5.6. The shift runs on through the prefix, which is therefore no plain copy. */
struct span ofdm_modulate(const struct waveform_patch *patch, const vcomplex *elements,
                          uint32_t lane, float complex factor, const struct ofdm_scratch *scratch,
                          float complex *samples)
{
    const struct band *band = patch->band;
    const int32_t size = (int32_t)band->size;
    const uint32_t first = patch->patch.first_symbol;
    struct span span;
    span.first = span.end = first == 0 ? 0 : (int32_t)band->window[first - 1] + size;
    factor /= sqrtf((float)size);
    for (uint32_t l = first; l < first + patch->patch.symbols; l++) {
        const float complex scale = complex_product(factor, band->phase[l]);
        for (uint32_t k = 0; k < patch->patch.subcarriers; k++)
            scratch->sparse[bin_of(patch, k)] = complex_product(vc_lane(*elements++, lane), scale);
        fft_run(band->backward, scratch->sparse, scratch->time);

        /* The prefix's last vector may run over into the useful part, which is written next. */
        float complex *useful = &samples[band->window[l]];
        for (int32_t n = span.end - (int32_t)band->window[l]; n < 0; n += VECTOR_SAMPLES)
            samples_store(&useful[n],
                          samples_turn(samples_load(&scratch->time[size + n]), shift_at(band, n)));
        for (int32_t n = 0; n < size; n += VECTOR_SAMPLES)
            samples_store(&useful[n],
                          samples_turn(samples_load(&scratch->time[n]), shift_at(band, n)));
        span.end = (int32_t)band->window[l] + size;
    }
    for (uint32_t k = 0; k < patch->patch.subcarriers; k++)
        scratch->sparse[bin_of(patch, k)] = 0;
    return span;
}

void ofdm_demodulate(const struct waveform_patch *patch, const float complex *samples,
                     const struct ofdm_scratch *scratch, uint32_t lane, vcomplex *elements)
{
    const struct band *band = patch->band;
    for (uint32_t i = 0; i < patch->patch.symbols; i++) {
        const uint32_t l = patch->patch.first_symbol + i;
        const float complex *useful = &samples[band->window[l]];
        for (int32_t n = 0; n < (int32_t)band->size; n += VECTOR_SAMPLES)
            samples_store(&scratch->time[n],
                          samples_turn(samples_load(&useful[n]), vc_conj(shift_at(band, n))));
        fft_run(band->forward, scratch->time, scratch->bins);
        for (uint32_t k = 0; k < patch->patch.subcarriers; k++, elements++) {
            const float complex element =
                complex_product(scratch->bins[bin_of(patch, k)],
                                complex_product(patch->window_ramp[k], conjf(band->phase[l])));
            elements->re[lane] = crealf(element);
            elements->im[lane] = cimagf(element);
        }
    }
}
