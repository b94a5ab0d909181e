/* The base station's side of channel selection. */
#pragma once

#include "phy/lte/pucch_receiver_lanes.h"
#include "phy/lte/selection.h"

/* The likeliest of the signals that each lane's schedule allows: the strongest resource, and on it
 * the nearest point. Resource r is read in readings[r * stride]. Also gives that one's energy. */
vuint selection_detect(const struct selection_scheme *scheme, vuint scheduled,
                       const struct pucch_reading *readings, size_t stride, vfloat *energy)
    PER_ISA(selection_detect);

/* The blocks that those signals acknowledge. */
LANE_INLINE vuint selection_read_acks(const struct selection_scheme *scheme, vuint scheduled,
                                      vuint signals)
{
    for (uint32_t lane = 0; lane < LANES; lane++)
        signals[lane] = scheme->readings[scheduled[lane]].acks[signals[lane]];
    return signals;
}
