/* What all trials of a curve share. */
#pragma once

#include "channel/sparse_grid.h"
#include "sim/legs/phich/settings.h"

/* One port's view of a resource-element group, with all the pilots that a receiver may use. */
struct phich_site {
    struct phich_view view;
    const float complex *steering; /* [place][tap] */
    uint32_t unused_pilots;        /* of each row, below those of the chosen receiver */
    const void *filter;            /* that receiver's */
};

struct phich_plan {
    const struct phich_settings *settings;
    const struct plan_setup *setup;
    const struct phich_stages *stages; /* NULL for a receiver in plain C */

    uint32_t unit_count; /* 0 if the units do not fit, which is allowed only off the air */
    uint32_t branches, antennas;
    struct phich_site *sites; /* [unit][reg][branch] */
    uint32_t scrambling[LTE_SUBFRAMES];
    struct sparse_grid grid;
    float pilot_noise_ratio; /* of a pilot's noise amplitude to an element's */

    uint32_t measured_count;
    uint32_t *measured; /* the indices of those indicators */
};

/* NULL if memory ran out. */
const struct phich_plan *phich_plan_create(const struct phich_settings *settings,
                                           const struct plan_setup *setup, struct arena *arena);

static inline const struct phich_site *phich_site_at(const struct phich_plan *plan, size_t unit,
                                                     size_t reg, size_t branch)
{
    return &plan->sites[(unit * PHICH_REGS + reg) * plan->branches + branch];
}
