/* Constellation rotation on the PUCCH: which users are rotated against their neighbours. */
#pragma once

#include "phy/lte/pucch.h"

enum pucch_rotation_rule {
    ROTATION_NONE,
    ROTATION_LTE,
    ROTATION_ALTERNATE,
    ROTATION_PROGRESSIVE,
    ROTATION_BY_POWER,
};

struct pucch_rotation {
    enum pucch_rotation_rule rule;
    double degrees;
    double power_threshold_db; /* NaN for the mean of the cell's users */
    enum pucch_part part;      /* the symbols that are rotated */
    bool swap_in_odd_cells;
};

static inline bool pucch_rotation_swaps(const struct pucch_rotation *rotation, int32_t cell_id)
{
    return rotation->swap_in_odd_cells && cell_id % 2 == 1;
}

/* A user's factor in one slot. by_power applies it only in some trials. */
float complex pucch_rotation_factor(const struct pucch_rotation *rotation,
                                    const struct pucch_slot *slot, int32_t cell_id);
