/* The grid model at work on a batch. */
#pragma once

#include "channel/grid.h"
#include "channel/path_lanes.h"

enum grid_mode { GRID_ADD, GRID_REPLACE };

/* Puts into received[antenna * antenna_stride + ...] what arrives of sent[symbol][subcarrier]. */
void grid_propagate(const struct grid_plan *plan, const struct path *path, const vcomplex *sent,
                    enum grid_mode mode, vcomplex *received, size_t antenna_stride)
    PER_ISA(grid_propagate);

/* Replaces response[antenna * antenna_stride + ...] by the channel's own. */
LANE_INLINE void grid_respond(const struct grid_plan *plan, const struct path *path,
                              vcomplex *response, size_t antenna_stride)
{
    grid_propagate(plan, path, NULL, GRID_REPLACE, response, antenna_stride);
}
