/* Mapping, slicing and demapping a run of symbols, for any table. */
#pragma once

#include "core/lanes.h"
#include "phy/modem/constellation.h"

/* Symbols after the equaliser. Signal and noise are apart, so that they serve every SNR. */
struct equalised {
    size_t count;
    const vcomplex *signal, *noise;
    float noise_amplitude;
    const vcomplex *power; /* the power gain that each symbol's I and its Q have met */
};

LANE_INLINE vcomplex equalised_at(const struct equalised *symbols, size_t i)
{
    return vc_scale_add(symbols->noise[i], lane_splat(symbols->noise_amplitude),
                        symbols->signal[i]);
}

void constellation_map(const struct constellation *table, const vuint *labels, size_t count,
                       vcomplex *symbols) PER_ISA(constellation_map);

/* The labels of the likeliest points. */
void constellation_slice(const struct constellation *table, struct equalised symbols, vuint *labels)
    PER_ISA(constellation_slice);

/* llr[symbol][bit] = ln(P(0) / P(1)). `snr` is that of a power gain of 1. */
void constellation_demap(const struct constellation *table, struct equalised symbols, vfloat snr,
                         vfloat *llr) PER_ISA(constellation_demap);

/* The maximum-likelihood estimate of that SNR from the symbols alone, to within 0.03 dB of the
 * likelihood's peak. */
vfloat constellation_estimate_snr(const struct constellation *table, struct equalised symbols)
    PER_ISA(constellation_estimate_snr);
