/* A user's rotation in each trial. */
#pragma once

#include "phy/lte/pucch_rotation.h"
#include "phy/lte/pucch_tx_lanes.h"

/* The payload for d(0) = 1. `factors` are those of pucch_rotation_factor, and `mean_db` is the mean
 * power of the cell's users. */
LANE_INLINE void pucch_rotate(const struct pucch_rotation *rotation, int32_t cell_id,
                              const float complex factors[LTE_SLOTS], vfloat power_db,
                              vfloat mean_db, struct pucch_payload *payload)
{
    vmask rotated = lane_splat_int(-1);
    if (rotation->rule == ROTATION_BY_POWER) {
        /* Just under the mean, so that rounding does not part users of equal power. */
        const vfloat threshold = isnan(rotation->power_threshold_db)
                                     ? mean_db - 1e-3F
                                     : lane_splat((float)rotation->power_threshold_db);
        rotated = (power_db < threshold) ^ (pucch_rotation_swaps(rotation, cell_id) ? -1 : 0);
    }
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        payload->on[slot][PUCCH_REFERENCE] = payload->on[slot][PUCCH_DATA] = vc_splat(1.0F);
        payload->on[slot][rotation->part] =
            vc_select(rotated, vc_splat(factors[slot]), vc_splat(1.0F));
    }
}
