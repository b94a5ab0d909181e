/* Between one lane's resource elements and its band's samples. */
#pragma once

#include "channel/waveform.h"
#include "core/lanes.h"

/* Each a vector longer than the largest FFT. `sparse` is all zeros between calls. */
struct ofdm_scratch {
    float complex *sparse, *time, *bins;
};

/* Samples first .. end - 1. */
struct span {
    int32_t first, end;
};

/* Writes the patch's symbols, times `factor` and with their prefixes, into samples[]. */
struct span ofdm_modulate(const struct waveform_patch *patch, const vcomplex *elements,
                          uint32_t lane, float complex factor, const struct ofdm_scratch *scratch,
                          float complex *samples) PER_ISA(ofdm_modulate);

void ofdm_demodulate(const struct waveform_patch *patch, const float complex *samples,
                     const struct ofdm_scratch *scratch, uint32_t lane, vcomplex *elements)
    PER_ISA(ofdm_demodulate);
