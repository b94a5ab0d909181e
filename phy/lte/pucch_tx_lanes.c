#include "phy/lte/pucch_tx_lanes.h"

void pucch_load_sequence(const struct pucch_sequence_table *table, vint subframes,
                         vcomplex *sequence)
{
    for (size_t i = 0; i < table->elements; i++)
        sequence[i] = (vcomplex){lane_look_up16(table->re[i], subframes),
                                 lane_look_up16(table->im[i], subframes)};
}

/* TS 36.211 5.4.1 and 5.5.2.2.1 */
void pucch_transmit(const struct pucch_resource *resource, const vcomplex *sequence,
                    const struct pucch_payload *payload, vcomplex *grid)
{
    const uint32_t symbols = resource->slot_symbols;
    for (uint32_t s = 0; s < LTE_SLOTS; s++) {
        const struct pucch_slot *slot = &resource->slots[s];
        for (uint32_t l = 0; l < symbols; l++) {
            const vcomplex covered =
                vc_mul(payload->on[s][pucch_part_of(symbols, l)], vc_splat(slot->cover[l]));
#pragma GCC unroll 12
            for (uint32_t k = 0; k < LTE_RB_SUBCARRIERS; k++)
                *grid++ = vc_mul(vc_mul(*sequence++, vc_splat(slot->ramp[k])), covered);
        }
    }
}
