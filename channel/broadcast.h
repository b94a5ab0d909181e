/* The channel of a wide OFDM signal over a long trial, from one or more transmitters that send the
 * same (a single-frequency network). Each reaches the receiver through its own copy of the profile.
 *
 * A path's gain is a sum of tones with Gaussian coefficients, at the nodes of a Gauss-Chebyshev
 * rule over the Doppler spectrum. Like channel/doppler.h it is exactly Gaussian, with an
 * autocorrelation of J0 to within 1e-7; it takes more terms, but needs no set-up. */
#pragma once

#include "channel/fading.h"
#include "core/fft.h"
#include "core/iq_arrays.h"

enum { BROADCAST_MOST_TRANSMITTERS = 9 };

struct broadcast_config {
    const struct fading_config *fading;
    uint32_t transmitter_count;
    struct transmitter {
        double delay_s, power; /* on the receiver's clock; the powers sum to 1 */
    } transmitters[BROADCAST_MOST_TRANSMITTERS];
    bool waveform; /* else the grid model */
    double sample_rate_hz;
    uint32_t fft, guard; /* samples; the receiver's window begins where the guard ends */
    uint32_t symbols, carriers, stride; /* of a grid[symbol * stride + carrier] */
};

/* Sets the receiver's clock by the earliest transmitter, or later if that lessens the interference.
 */
void broadcast_synchronise(struct broadcast_config *config);

/* The mean power of the interference between symbols and between carriers, relative to the signal.
 * The waveform model has it, and the grid model leaves it out. */
double broadcast_interference(const struct broadcast_config *config);

/* Path p is tap p mod taps of transmitter p / taps. Gains are computed at evenly spaced knots: the
 * middle of each symbol's window, or for the waveform close enough to be joined by lines. */
struct broadcast_channel {
    struct broadcast_config config;
    struct fading_plan fading; /* for its amplitudes and mixing */
    uint32_t paths, tones, knots;
    uint32_t knot_samples;
    size_t samples;                /* of the trial */
    double *delays;                /* [path], in samples */
    struct iq_arrays ramps;        /* [path][stride]: what each delay does to the carriers */
    double complex *first_phasor;  /* [tone]: its value at the first knot */
    double complex *knot_rotation; /* [tone]: and its rotation from one to the next */
    struct fft *to_time, *to_bins;
};

/* False if memory ran out. */
bool broadcast_channel_init(struct broadcast_channel *channel,
                            const struct broadcast_config *config, struct arena *arena);
