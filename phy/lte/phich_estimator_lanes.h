/* A mapping unit's channel from its pilots: reference elements, divided by their known symbols. */
#pragma once

#include "core/lanes.h"
#include "phy/lte/phich_estimator.h"

/* With one point's filters[element][pilot] from phich_design_told. */
LANE_INLINE void phich_estimate_told(const float complex *filters, const vcomplex *pilots,
                                     vcomplex channel[REG_ELEMENTS])
{
    enum { PILOTS = CRS_SYMBOLS * PHICH_TOLD_ROW_PILOTS };
    vcomplex sums[REG_ELEMENTS] = {0};
    for (size_t pilot = 0; pilot < PILOTS; pilot++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < REG_ELEMENTS; i++)
            sums[i] = vc_mul_add(pilots[pilot], vc_splat(filters[i * PILOTS + pilot]), sums[i]);
    }
    memcpy(channel, sums, sizeof sums);
}

/* One antenna's pilots around a resource-element group, and the channel that is found from them. */
struct phich_sounding {
    vcomplex pilots[2][PHICH_MOST_PILOTS]; /* [branch] */
    vcomplex channel[2][REG_ELEMENTS];     /* [branch] */
};

/* The filter of the bank that a trial's pilots chose. */
struct phich_choice {
    vint shape;
    vfloat snr, noise_power; /* of a pilot, as estimated */
};

/* Fills the `channel` of soundings[antenna][reg] from their `pilots`, by the shape and level under
 * which all those pilots together are likeliest. `banks` are [reg][branch]. */
struct phich_choice phich_estimate_by_bank(const struct phich_bank *const banks[PHICH_REGS][2],
                                           uint32_t branches, uint32_t antennas,
                                           struct phich_sounding *soundings)
    PER_ISA(phich_estimate_by_bank);
