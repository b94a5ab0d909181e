/* From the antennas' samples of a run of cells to one equalised sample of each. */
#pragma once

#include "core/lanes.h"
#include "phy/modem/flat_receiver.h"

struct antenna_cells {
    size_t antennas, count;
    bool gain_per_cell;
    const vcomplex *gains; /* [antenna][cell], or else [antenna] */
    vcomplex *samples;     /* [antenna][cell]; the combined ones replace the first antenna's */
    vcomplex *power;       /* [cell], to fill: its SNR over that of a gain of 1, for I and for Q */
};

LANE_INLINE vcomplex antenna_gain(const struct antenna_cells *cells, size_t antenna, size_t cell)
{
    return cells->gains[cells->gain_per_cell ? antenna * cells->count + cell : antenna];
}

/* Weights each antenna by conj(h) / sum |h|^2. */
void combine_maximum_ratio(const struct antenna_cells *cells) PER_ISA(combine_maximum_ratio);
