/* The PUCCH format 1/1a/1b transmitter. Grids are [symbol][subcarrier] over the whole subframe. */
#pragma once

#include "core/lanes.h"
#include "phy/lte/pucch.h"

/* The factor on each kind of symbol in each slot. */
struct pucch_payload {
    vcomplex on[LTE_SLOTS][PUCCH_PARTS];
};

/* d(0) of TS 36.211 Table 5.4.1-1. Bit i of `bits` is b(i), and 1 is ACK. */
LANE_INLINE vcomplex pucch_symbol(enum pucch_format format, vuint bits)
{
    const vfloat one = lane_splat(1.0F);
    if (format != PUCCH_FORMAT_1B)
        return (vcomplex){format == PUCCH_FORMAT_1 ? one : lane_flip_sign(one, bits), {0}};
    const vmask real = ((bits ^ bits >> 1) & 1U) == 0;
    const vfloat sign = lane_flip_sign(one, bits >> 1);
    return (vcomplex){lane_keep(real, sign), lane_keep(~real, sign)};
}

/* The cell's sequence in each lane's subframe. */
void pucch_load_sequence(const struct pucch_sequence_table *table, vint subframes,
                         vcomplex *sequence) PER_ISA(pucch_load_sequence);

void pucch_transmit(const struct pucch_resource *resource, const vcomplex *sequence,
                    const struct pucch_payload *payload, vcomplex *grid) PER_ISA(pucch_transmit);
