/* The workspace, and the stages that the leg's files share. */
#pragma once

#include "channel/sparse_grid_lanes.h"
#include "phy/lte/phich_receiver_lanes.h"
#include "sim/legs/adapter.h"
#include "sim/legs/phich/leg_lanes.h"

enum { PHICH_NONE = -1 };

struct spread_indicator {
    vint unit;                      /* PHICH_NONE where it is not sent */
    vcomplex chips[PHICH_ELEMENTS]; /* of a NACK of unit power; stale if no lane sends it */
};

struct unit_signal {
    vcomplex chips[PHICH_ELEMENTS], sent[2][PHICH_ELEMENTS]; /* [branch] */
};

/* A mapping unit at one terminal. The arrays are [antenna][reg], and the noise has unit power. */
struct observation {
    struct phich_samples *signal, *noise;
    struct phich_response *channel;
    int32_t held; /* in the cache: which of the measured indicators, or PHICH_NONE */
};

struct phich_workspace {
    struct batch batch;
    uint32_t round;
    const struct phich_message *messages; /* [indicator] */
    struct spread_indicator *spread;      /* [indicator] */
    struct unit_signal *units;            /* [unit] */

    struct sparse_path path;
    int32_t path_user; /* whose fading that is, or PHICH_NONE */
    struct observation seen;
    struct observation summed; /* for a front end that is not linear; its noise stays zero */
    struct observation *cache; /* for the cut: with an adapter, one for each measured indicator */
    size_t cache_size;

    void *receiver;
    struct adapter *adapter;
    struct phich_response *estimate; /* [antenna][reg] */
    uint32_t *own;                   /* the indicators of one terminal in one unit */
    vfloat *soft;                    /* [position][indicator] */
};

/* With all pilots, or with only those of the chosen receiver in vector code. */
void phich_observe(const struct phich_plan *plan, struct phich_workspace *work, uint32_t user,
                   uint32_t unit, bool all_pilots, const struct observation *out)
    PER_ISA(phich_observe);

/* In each lane, the unit of one of the measured indicators, or unit 0 where that is not sent. */
LANE_INLINE vint phich_observed_unit(const struct phich_plan *plan,
                                     const struct phich_workspace *work, size_t measured)
{
    const vint unit = work->spread[plan->measured[measured]].unit;
    return unit & (unit >= 0);
}

/* That unit at the indicator's terminal, with all pilots. It is valid until the next call. */
const struct observation *phich_observe_indicator(const struct phich_plan *plan,
                                                  struct phich_workspace *work, size_t measured)
    PER_ISA(phich_observe_indicator);

extern const struct cut phich_cut PER_ISA(phich_cut);
