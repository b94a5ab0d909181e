#pragma once

#include "channel/grid.h"
#include "channel/path_lanes.h"

/* Adds to received[antenna * antenna_stride + ...] what arrives of sent[symbol][subcarrier]. */
void grid_propagate(const struct grid_plan *plan, const struct path *path, const vcomplex *sent,
                    vcomplex *received, size_t antenna_stride) PER_ISA(grid_propagate);

/* Replaces response[antenna * antenna_stride + ...] by the channel's own. */
LANE_INLINE void grid_respond(const struct grid_plan *plan, const struct path *path,
                              vcomplex *response, size_t antenna_stride)
{
    grid_propagate(plan, path, NULL, response, antenna_stride);
}
