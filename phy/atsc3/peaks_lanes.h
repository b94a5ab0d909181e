/* The peaks of an OFDM symbol's time signal, and their reduction by clipping and filtering. */
#pragma once

#include "core/fft.h"
#include "core/iq_arrays_lanes.h"

/* Transforms of the FFT size times the oversampling, and the memory of one thread for them. */
struct peak_meter {
    uint32_t size;
    struct fft *to_time, *to_bins;
    float complex *bins, *samples; /* [size] */
    struct iq_arrays unclipped;    /* [carrier], padded to whole vectors */
};

/* The highest power among a symbol's samples over their mean. */
double peak_to_average(const struct peak_meter *meter, struct iq_arrays carriers, uint32_t count)
    PER_ISA(peak_to_average);

/* Each pass limits the samples to `level` times their mean power, drops what that puts outside the
 * carriers, and restores the symbol's power. Gives the mean power of what they add to a carrier. */
double clip_and_filter(const struct peak_meter *meter, double level, int32_t passes,
                       struct iq_arrays carriers, uint32_t count) PER_ISA(clip_and_filter);
