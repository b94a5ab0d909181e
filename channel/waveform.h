/* The waveform model: an OFDM signal with its cyclic prefix goes through a time-varying delay line,
 * and the receiver's FFT turns it back into resource elements. Nothing is sent before the first
 * symbol or after the last.
 *
 * The signal is simulated in bands, each mixed down to its own centre and sampled only as fast as
 * it needs. Interference between bands is left out. Noise is not added here: white noise stays
 * white behind the FFT, so a link adds the same draws as in the grid model. */
#pragma once

#include "channel/fading.h"
#include "channel/patch.h"
#include "core/fft.h"

enum { WAVEFORM_MOST_INTERPOLATION = 32 };

struct waveform_config {
    const struct numerology *numerology;
    const struct fading_plan *fading;
    size_t patch_count;
    const struct patch *patches; /* all that is ever sent or received */
    uint32_t fft_size;           /* for one band around the carrier; 0 for the narrowest bands */
    double window_advance_s;     /* how far the FFT window reaches back into the prefix */
    double most_delay_s, most_frequency_hz; /* of any path, either way */
    bool with_prefixes;                     /* also compute the samples that the receiver drops */
};

/* A stretch of received samples over which each tap changes linearly. */
struct segment {
    uint32_t symbol, first, length;
    float *start, *slope; /* [term]: the weights at the first sample, and their change per sample */
};

struct band {
    int32_t lowest, end, centre; /* subcarriers */
    uint32_t size, samples;      /* of the FFT, and of all symbols */
    double rate_hz;
    struct fft *forward, *backward;
    uint32_t *window;           /* [symbol]: the first sample of its useful part */
    float complex *phase;       /* [symbol]: where the mixing has turned to at that sample */
    float *shift_re, *shift_im; /* exp(j 2 pi shift n / size) for n from -size; each value twice */

    uint32_t interpolation;                       /* the length of the fractional-delay filter */
    double lagrange[WAVEFORM_MOST_INTERPOLATION]; /* its barycentric weights */
    uint32_t reach;                               /* no lag is longer, in samples */
    float complex *mixing;                        /* [tap]: its phase at the centre */
    size_t segment_count;
    struct segment *segments;
};

struct waveform_patch {
    struct patch patch;
    const struct band *band;
    float complex *window_ramp; /* [subcarrier]: undoes the window's advance, and scales */
};

struct waveform_plan {
    struct waveform_config config;
    uint32_t *taps_by_delay;
    size_t band_count;
    struct band *bands;
    struct waveform_patch *patches; /* as in the config */
};

/* False if memory ran out. */
bool waveform_plan_init(struct waveform_plan *plan, const struct waveform_config *config,
                        struct arena *arena);
