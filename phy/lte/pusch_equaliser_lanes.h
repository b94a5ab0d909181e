/* Linear MMSE detection of up to four layers, and the inverse of the DFT precoder. */
#pragma once

#include "phy/lte/pusch_estimator_lanes.h"

/* Of one layer. Each symbol is the sent point plus noise of power 1 / sinr[column]. */
struct pusch_equalised {
    vcomplex *symbols; /* [column][row] */
    vfloat sinr[PUSCH_MOST_COLUMNS];
};

/* What is known of one SC-FDMA symbol: of[layer][antenna * stride + subcarrier]. */
struct pusch_channel {
    const vcomplex *of[LTE_MOST_LAYERS];
    size_t stride;
    vfloat noise_power;
};

/* One column of out[layer], with its bias taken out. scratch[layer][subcarrier] is spoilt. */
void pusch_equalise(const struct pusch_format *format, const struct pusch_reception *reception,
                    uint32_t column, const struct pusch_channel *channel, vcomplex *scratch,
                    struct pusch_equalised *out) PER_ISA(pusch_equalise);
