/* Complex numbers as an array of I and one of Q, for code whose vectors run along a frame. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/arena.h"

struct iq_arrays {
    float *re, *im;
};

/* Zeros, with room to load a whole vector from any of them. The arena tells of a failure. */
struct iq_arrays iq_new(struct arena *arena, size_t count);

static inline struct iq_arrays iq_at(struct iq_arrays numbers, size_t index)
{
    return (struct iq_arrays){numbers.re + index, numbers.im + index};
}

static inline float complex iq_get(struct iq_arrays numbers, size_t index)
{
    return __builtin_complex(numbers.re[index], numbers.im[index]);
}

static inline void iq_set(struct iq_arrays numbers, size_t index, float complex number)
{
    numbers.re[index] = crealf(number);
    numbers.im[index] = cimagf(number);
}

/* The sum of |z|^2. */
double iq_energy(struct iq_arrays numbers, size_t count);

/* An odd number of carriers as the bins of a transform, with the middle one at zero frequency. The
 * other bins are left as they are. */
void iq_to_bins(struct iq_arrays carriers, uint32_t count, float complex *bins, uint32_t size);
void iq_from_bins(const float complex *bins, uint32_t size, float scale, struct iq_arrays carriers,
                  uint32_t count);
