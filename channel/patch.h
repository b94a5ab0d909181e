/* Where resource elements lie in time and frequency. */
#pragma once

#include <stdint.h>

/* A train of OFDM symbols. */
struct numerology {
    double spacing_hz;
    double shift; /* of all subcarriers, in spacings: 0.5 on LTE's uplink */
    uint32_t symbols;
    const double *prefix; /* [symbol], as a fraction of the useful part */
    uint32_t least_fft;   /* its multiples give every prefix a whole number of samples */
};

/* A rectangle of resource elements, stored as [symbol][subcarrier]. */
struct patch {
    uint32_t first_symbol, symbols;
    int32_t first_subcarrier; /* counted from the carrier, before the shift */
    uint32_t subcarriers;
};

/* When a symbol's useful part begins. The number of symbols gives the end of the last. */
static inline double numerology_start_s(const struct numerology *numerology, uint32_t symbol)
{
    double lengths = symbol;
    for (uint32_t l = 0; l <= symbol && l < numerology->symbols; l++)
        lengths += numerology->prefix[l];
    return lengths / numerology->spacing_hz;
}
