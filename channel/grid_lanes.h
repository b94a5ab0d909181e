#pragma once

#include "channel/grid.h"
#include "channel/path_lanes.h"

/* Adds to received[antenna * antenna_stride + ...] what arrives of sent[symbol][subcarrier]. */
void grid_propagate(const struct grid_plan *plan, const struct path *path, const vcomplex *sent,
                    vcomplex *received, size_t antenna_stride) PER_ISA(grid_propagate);
