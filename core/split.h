/* Complex numbers in two arrays, for code whose vectors run along a frame. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/arena.h"

struct split {
    float *re, *im;
};

/* Zeros, with room to load a whole vector from any of them. The arena tells of a failure. */
struct split split_new(struct arena *arena, size_t count);

static inline struct split split_at(struct split numbers, size_t index)
{
    return (struct split){numbers.re + index, numbers.im + index};
}

static inline float complex split_get(struct split numbers, size_t index)
{
    return __builtin_complex(numbers.re[index], numbers.im[index]);
}

static inline void split_set(struct split numbers, size_t index, float complex number)
{
    numbers.re[index] = crealf(number);
    numbers.im[index] = cimagf(number);
}

/* The sum of |z|^2. */
double split_energy(struct split numbers, size_t count);

/* An odd number of carriers as the bins of a transform, with the middle one at zero frequency. The
 * other bins are left as they are. */
void split_to_bins(struct split carriers, uint32_t count, float complex *bins, uint32_t size);
void split_from_bins(const float complex *bins, uint32_t size, float scale, struct split carriers,
                     uint32_t count);
