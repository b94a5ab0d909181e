/* The design of Wiener filters: directly for a known noise, or as modes that serve every SNR. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>

enum { WIENER_MOST_SAMPLES = 32 };

/* Samples in white noise of a process of unit power. The caller fills the first four members. */
struct wiener {
    /* E[h(a) conj(h(b))] of two places, which the caller numbers as it likes. */
    double complex (*covariance)(const void *process, uint32_t a, uint32_t b);
    const void *process;
    uint32_t count;
    uint32_t places[WIENER_MOST_SAMPLES];

    double noise;
    double complex factor[WIENER_MOST_SAMPLES * WIENER_MOST_SAMPLES]; /* Cholesky's */
};

/* A filter's mean squared error is the first, plus the second times the noise. */
struct wiener_error {
    double distortion, noise_gain;
};

/* `noise` is a sample's noise power. It must be positive: it keeps the covariance invertible. */
void wiener_factor(struct wiener *wiener, double noise);

/* After wiener_factor: the weights[sample] whose sum with the samples estimates h(place). */
struct wiener_error wiener_solve(const struct wiener *wiener, uint32_t place,
                                 double complex *weights);

/* Splits samples into uncorrelated modes, strongest first. Mode i is their sum with
 * filters[i][sample]. It holds the signal with powers[i] and the disturbance with power 1, so its
 * Wiener gain is powers[i] / (1 + powers[i]).
 *
 * The two covariances are [count][count], and are overwritten. A disturbance of NULL is white noise
 * of unit power. False if memory ran out. */
bool wiener_modes(uint32_t count, double complex *signal, double complex *disturbance,
                  double *powers, double complex *filters);
