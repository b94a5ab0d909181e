/* The PUSCH's practical channel estimator. It knows only the reference signal.
 * docs/pusch.md gives the method. */
#pragma once

#include "core/lanes.h"
#include "phy/lte/pusch.h"

/* Grids are [antenna][symbol][subcarrier]. What was received is signal + amplitude noise. */
struct pusch_reception {
    uint32_t antennas;
    const vcomplex *signal, *noise;
    float noise_amplitude;
};

struct pusch_estimator {
    const struct pusch_format *format;
    struct dft_plan forward, backward; /* twice as long as the allocation */
    vcomplex *spectra;                 /* [antenna][slot][2 subcarriers] */
    vcomplex *scratch, *ramp;
    vfloat *power;

    /* The estimate. At time t, from -1 at the first reference symbol to 1 at the second, the
     * channel is (mean + t slope) exp(j pi t turns). */
    vcomplex *mean, *slope; /* [antenna][subcarrier] */
    vfloat turns, delay_s, noise_power;
};

/* False if memory ran out. */
bool pusch_estimator_init(struct pusch_estimator *estimator, const struct pusch_format *format,
                          uint32_t antennas, struct arena *arena) PER_ISA(pusch_estimator_init);

void pusch_estimate(struct pusch_estimator *estimator, const struct pusch_reception *reception,
                    const vcomplex *reference) PER_ISA(pusch_estimate);

/* channel[antenna][subcarrier] at one SC-FDMA symbol. */
void pusch_estimate_at(const struct pusch_estimator *estimator, uint32_t antennas, uint32_t symbol,
                       vcomplex *channel) PER_ISA(pusch_estimate_at);
