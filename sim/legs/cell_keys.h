/* The `cell` section, which the LTE links share. */
#pragma once

#include "channel/patch.h"
#include "phy/lte/cell.h"
#include "sim/scenario/keys.h"

enum { SUBFRAME_CYCLES = -1 };

struct cell_settings {
    struct lte_cell lte;
    int32_t subframe;
};

extern const struct key cell_keys[];

/* One uplink subframe. The numerology points into `prefixes`. */
struct numerology cell_uplink_numerology(const struct lte_cell *cell,
                                         double prefixes[LTE_MOST_SYMBOLS]);

static inline uint32_t cell_subframe(const struct cell_settings *cell, uint64_t trial)
{
    return cell->subframe == SUBFRAME_CYCLES ? (uint32_t)(trial % LTE_SUBFRAMES)
                                             : (uint32_t)cell->subframe;
}

static inline uint32_t cell_subframe_in_round(const struct cell_settings *cell, uint64_t trial,
                                              uint32_t round)
{
    return (cell_subframe(cell, trial) + LTE_ROUND_TRIP * round) % LTE_SUBFRAMES;
}
