#include "phy/modem/constellation.h"

#include "core/bits.h"
#include "phy/modem/demapper_lanes.h"

void constellation_start(struct constellation *table, uint32_t bits)
{
    *table = (struct constellation){bits, .most_snr = INFINITY};
    for (uint32_t i = 0; i < 1U << bits; i++)
        table->labels[i] = (uint8_t)reverse_bits(i, bits);
}

void constellation_of_modulation(struct constellation *table, enum modulation modulation)
{
    constellation_start(table, modulation_bits(modulation));
    table->shape = SHAPE_MODULATION;
    table->modulation = modulation;
    table->most_snr = demapper_limit(modulation, lane_splat(INFINITY))[0];
    for (uint32_t i = 0; i < 1U << table->bits; i++) {
        const vcomplex point = modulation_map(modulation, (vuint)lane_splat_int(table->labels[i]));
        table->re[i] = point.re[0];
        table->im[i] = point.im[0];
    }
}

void constellation_rotate(struct constellation *table, float complex phasor)
{
    table->shape = SHAPE_ANY;
    for (uint32_t i = 0; i < 1U << table->bits; i++) {
        const float re = table->re[i];
        table->re[i] = fmaf(re, crealf(phasor), -(table->im[i] * cimagf(phasor)));
        table->im[i] = fmaf(re, cimagf(phasor), table->im[i] * crealf(phasor));
    }
}
