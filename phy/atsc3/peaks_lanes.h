/* The peaks of an OFDM symbol's time signal, and their reduction by clipping and filtering. */
#pragma once

#include "core/fft.h"
#include "core/split_lanes.h"

/* Transforms of the FFT size times the oversampling, and the memory of one thread for them. */
struct peak_meter {
    uint32_t size;
    struct fft *to_time, *to_bins;
    float complex *bins, *samples; /* [size] */
};

/* The highest power among a symbol's samples over their mean. */
double peak_to_average(const struct peak_meter *meter, struct split carriers, uint32_t count)
    PER_ISA(peak_to_average);

/* Limits the samples to `level` times their mean power, drops what that puts outside the carriers,
 * and restores the symbol's power. */
void clip_and_filter(const struct peak_meter *meter, double level, struct split carriers,
                     uint32_t count) PER_ISA(clip_and_filter);
