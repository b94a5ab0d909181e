/* From a receiver's reading to ACK, NACK or DTX. */
#pragma once

#include "phy/lte/pucch_detector.h"
#include "phy/lte/pucch_receiver_lanes.h"

struct dtx_statistic {
    vfloat value;
};

/* The sine of q's angle from the nearest direction that a rotated neighbour's interference would
 * give it: the imaginary axis, or for format 1b the diagonals. */
LANE_INLINE vfloat pucch_off_axis(enum pucch_format format, vcomplex q)
{
    const vfloat across =
        format == PUCCH_FORMAT_1B ? (lane_abs(q.re) - lane_abs(q.im)) * (float)M_SQRT1_2 : q.re;
    return lane_abs(across) / lane_sqrt(vc_energy(q) + 1e-37F);
}

/* Gives the lanes in which something was sent, and what it was. */
LANE_INLINE vmask pucch_detect(const struct pucch_detector *detector,
                               const struct pucch_thresholds *thresholds, enum pucch_format format,
                               const struct pucch_reading *reading, vuint *bits)
{
    const vmask present = reading->energy >= thresholds->energy;
    *bits = pucch_nearest_bits(format, reading->q);
    if (!detector->statistic)
        return present;
    const vfloat statistic = detector->statistic(format, reading).value;
    if (detector->threshold_count < PUCCH_MOST_THRESHOLDS)
        return present & (statistic >= thresholds->upper);
    const vmask ack = statistic <= thresholds->lower;
    *bits = (vuint)ack & 1U;
    return present & (ack | (statistic >= thresholds->upper));
}
