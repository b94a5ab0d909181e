/* The uplink's codebooks (TS 36.211 5.3.3A.2). */
#pragma once

#include <complex.h>

#include "phy/lte/dmrs.h"

enum { LTE_MOST_PORTS = 4 };

struct precoder {
    float complex of[LTE_MOST_PORTS][LTE_MOST_LAYERS]; /* [port][layer] */
};

/* 0 where the standard has no codebook. One port has one entry, which is 1. */
uint32_t precoder_count(uint32_t ports, uint32_t rank);

struct precoder precoder_at(uint32_t ports, uint32_t rank, uint32_t index);
