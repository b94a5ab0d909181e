/* The PHICH's signal (TS 36.211 6.9.1 and 6.9.2). */
#pragma once

#include "core/lanes.h"
#include "phy/lte/phich.h"

/* phich_unit_of in each lane. */
LANE_INLINE vint phich_units_of(const struct phich_format *format, vuint resource)
{
    return (vint)(resource / PHICH_MOST_SEQUENCES * format->spreading / REG_ELEMENTS);
}

/* d^(0) of a NACK of unit power; an ACK is its negative. */
LANE_INLINE void phich_spread(const struct phich_format *format, vuint resource, vuint scrambling,
                              vcomplex chips[PHICH_ELEMENTS])
{
    const uint32_t spreading = format->spreading;
    const vuint sequence = resource % PHICH_MOST_SEQUENCES;
    const vuint odd_group = resource / PHICH_MOST_SEQUENCES & 1U;
    /* (1 + j) / sqrt(2), times j in the upper half of Table 6.9.1-2. */
    const vfloat part = lane_splat((float)M_SQRT1_2);
    const vcomplex symbol = {lane_select(sequence >= spreading, -part, part), part};
    for (uint32_t element = 0; element < PHICH_ELEMENTS; element++) {
        const uint32_t chip = element % spreading;
        const uint32_t i = element / REG_ELEMENTS * spreading + chip;
        const vuint walsh = sequence & chip;
        const vuint flip = walsh ^ walsh >> 1 ^ scrambling >> i;
        chips[element] =
            (vcomplex){lane_flip_sign(symbol.re, flip), lane_flip_sign(symbol.im, flip)};
        if (spreading < REG_ELEMENTS)
            chips[element] = vc_keep(odd_group == element / 2 % 2, chips[element]);
    }
}

/* sent[branch][element], whose total power is that of the chips (6.3.4.3). */
LANE_INLINE void phich_precode(const struct phich_format *format,
                               const vcomplex chips[PHICH_ELEMENTS],
                               vcomplex sent[2][PHICH_ELEMENTS])
{
    const vfloat share = lane_splat(format->ports > 1 ? (float)M_SQRT1_2 : 1.0F);
    for (uint32_t i = 0; i < PHICH_ELEMENTS; i++) {
        sent[0][i] = vc_scale(chips[i], share);
        if (format->ports > 1)
            sent[1][i] = vc_scale(vc_conj(chips[i ^ 1U]), i % 2 ? share : -share);
    }
}
