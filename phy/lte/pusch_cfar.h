/* The threshold of the constant false-alarm rate (CFAR) detector of HARQ-ACK on the PUSCH. It
 * follows from the format and the target alone. pusch_cfar_lanes.h has the statistic. */
#pragma once

#include "core/units.h"
#include "phy/lte/pusch.h"

/* The last rows of each column with HARQ-ACK, over which the detector averages the power. Four
 * columns of 96 give its root within 2%. */
static inline uint32_t pusch_cfar_rows(const struct pusch_format *format)
{
    return MIN(format->subcarriers, MAX(pusch_ack_rows(format), 96));
}

/* What the statistic must exceed, so that data in the ACK's place give `false_acks` per bit. */
double pusch_cfar_threshold(uint32_t ack_bits, double false_acks);

/* About the most that an ACK on so many layers gives the statistic, which is without noise. */
double pusch_cfar_ceiling(const struct pusch_format *format, uint32_t layers);
