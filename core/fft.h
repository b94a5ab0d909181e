/* Unscaled complex transforms through FFTW. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/arena.h"

enum fft_direction { FFT_FORWARD = -1, FFT_BACKWARD = 1 };

struct fft;

/* Planned by estimate, so that results never depend on a timing. Not thread-safe. */
struct fft *fft_create(uint32_t size, enum fft_direction direction, struct arena *arena);

/* Thread-safe. The two arrays are distinct and aligned to 64 bytes; `in` keeps its values. */
void fft_run(struct fft *fft, float complex *in, float complex *out);
