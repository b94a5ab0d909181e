/* From scrambled bits to the PUSCH's grid (TS 36.211 5.3.2 to 5.3.4). */
#pragma once

#include "phy/fec/soft_lanes.h"
#include "phy/lte/pusch.h"

/* reference[slot][subcarrier] in each lane's subframe. */
void pusch_load_reference(const struct pusch_reference *table, const struct pusch_format *format,
                          vint subframes, vcomplex *reference) PER_ISA(pusch_load_reference);

/* grid[symbol][subcarrier] of one of the codeword's layers, for one half of the pair.
 * scratch[subcarriers] is spoilt. */
void pusch_modulate(const struct pusch_format *format, const slice *scrambled, uint32_t layer,
                    uint32_t half, const vcomplex *reference, vcomplex *scratch, vcomplex *grid)
    PER_ISA(pusch_modulate);
