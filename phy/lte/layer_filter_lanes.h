/* One layer's channel from its reference symbols, by a Wiener filter in the delay domain that
 * learns the channel's profile from the symbols themselves. */
#pragma once

#include "core/lanes.h"
#include "phy/lte/pusch.h"

struct layer_filter {
    const struct pusch_format *format;
    struct dft_plan forward, backward;
    float complex *twists; /* [bin]: exp(-j pi bin / (2 subcarriers)) */
    vcomplex *spectra;     /* [antenna][slot][bin] */
    vcomplex *scratch, *ramp;
    vfloat *power;
    vfloat noise_power;
};

/* At time t, from -1 at the first reference symbol to 1 at the second, the channel is
 * (mean + t slope) exp(j pi t cycles). */
struct layer_estimate {
    vcomplex *mean, *slope; /* [antenna][subcarrier] */
    vfloat cycles, delay_s;
    vfloat freedom; /* the dimensions of one antenna's noise that it took up */
};

/* What the other layers leave to one. */
struct layer_room {
    uint32_t gap; /* in cyclic shifts to the nearest; DMRS_SHIFTS if there is none */
    bool steady;  /* only the cover separates it from one, so its change in time cannot be seen */
    bool
        crowded; /* the others are still in the symbols, and would mislead a search for its delay */
    bool alone;  /* its noise power is to be measured; else the filter holds it already */
};

/* False if memory ran out. */
bool layer_filter_init(struct layer_filter *filter, const struct pusch_format *format,
                       uint32_t antennas, struct arena *arena) PER_ISA(layer_filter_init);

/* From received[antenna][slot][subcarrier] and reference[slot][subcarrier]. */
void layer_filter_run(struct layer_filter *filter, uint32_t antennas, const vcomplex *received,
                      const vcomplex *reference, struct layer_room room,
                      struct layer_estimate *estimate) PER_ISA(layer_filter_run);
