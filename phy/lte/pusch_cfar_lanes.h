/* The statistic of a cell-averaging constant false-alarm rate (CFAR) detector, which tells HARQ-ACK
 * from the data that are in its place after DTX. docs/pusch.md gives the method. */
#pragma once

#include "phy/lte/pusch_rx_lanes.h"

/* The correlation of a user's soft symbols with the HARQ-ACK `bits`, in standard deviations of what
 * data would give. For data it is close to a standard Gaussian at any SNR and on any channel. */
vfloat pusch_cfar_statistic(const struct pusch_codeword *codewords, uint32_t count, vuint bits)
    PER_ISA(pusch_cfar_statistic);
