/* Constellations of unit mean power, and their uncoded error rates. */
#pragma once

#include <stdint.h>

enum modulation {
    MODULATION_BPSK,
    MODULATION_QPSK,
    MODULATION_8PSK,
    MODULATION_16QAM,
    MODULATION_64QAM,
    MODULATION_256QAM,
    MODULATION_COUNT,
};

/* Indexed by enum modulation; ends with NULL. */
extern const char *const modulation_names[MODULATION_COUNT + 1];

static inline uint32_t modulation_bits(enum modulation modulation)
{
    static const uint8_t bits[MODULATION_COUNT] = {1, 2, 3, 4, 6, 8};
    return bits[modulation];
}

/* The mean power of square QAM on the odd integers: 2, 10, 42, 170. */
static inline float qam_power(uint32_t bits)
{
    return (float)((1U << bits) - 1) * 2.0F / 3.0F;
}

/* A channel's power gain g after combining, given as E[exp(-s g)]. */
struct gain_statistics {
    double (*transform)(double s, const void *context);
    const void *context;
};

/* Exact rates of nearest-point decisions with a known channel. `snr` is Es/N0, linear. */
double modulation_bit_error_rate(enum modulation modulation, double snr,
                                 struct gain_statistics gain);
double modulation_symbol_error_rate(enum modulation modulation, double snr,
                                    struct gain_statistics gain);
