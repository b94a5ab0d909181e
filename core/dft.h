/* The plan of a transform over lanes. Its size is a product of 2, 3 and 5.
 *
 * FFTW would need each trial taken out of the lanes and put back: see docs/performance.md. */
#pragma once

#include "core/fft.h"

struct dft_plan {
    uint32_t size;
    enum fft_direction direction;
    float complex *roots; /* [size]: exp(j 2 pi direction i / size) */
};

/* False if memory ran out. */
bool dft_plan_init(struct dft_plan *plan, uint32_t size, enum fft_direction direction,
                   struct arena *arena);
