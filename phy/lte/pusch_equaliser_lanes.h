/* Linear MMSE detection of up to four layers, and the inverse of the DFT precoder. */
#pragma once

#include "phy/lte/pusch_estimator_lanes.h"

/* Of one layer. Each symbol is the sent point plus noise of power 1 / sinr[column]. */
struct pusch_equalised {
    vcomplex *symbols; /* [column][row] */
    vfloat sinr[PUSCH_MOST_COLUMNS];
    /* The layer's own share of its output, and the rest, summed apart for precision. */
    vfloat kept[PUSCH_MOST_COLUMNS], lost[PUSCH_MOST_COLUMNS];
};

/* What is known of one resource block in one SC-FDMA symbol: of[layer][antenna * stride +
 * subcarrier]. */
struct pusch_channel {
    const vcomplex *of[LTE_MOST_LAYERS];
    size_t stride;
    vfloat noise_power;
};

/* The resource block from subcarrier `first` in one column of out[layer]. A column's blocks come
 * in order. */
void pusch_detect(const struct pusch_format *format, const struct pusch_reception *reception,
                  uint32_t column, size_t first, const struct pusch_channel *channel,
                  struct pusch_equalised *out) PER_ISA(pusch_detect);

/* Turns a detected column into symbols, with their bias taken out. scratch[subcarrier] is spoilt.
 */
void pusch_despread(const struct pusch_format *format, uint32_t column, vcomplex *scratch,
                    struct pusch_equalised *layer) PER_ISA(pusch_despread);
