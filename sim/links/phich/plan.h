/* What all trials of a curve share. */
#pragma once

#include "sim/links/phich/settings.h"

enum {
    PHICH_ROW_PILOTS = 5, /* the reference elements of a row nearest to a resource-element group */
    PHICH_PILOTS = CRS_SYMBOLS * PHICH_ROW_PILOTS,
    PHICH_PLACES = REG_ELEMENTS + PHICH_PILOTS,
    PHICH_INSTANTS = 1 + CRS_SYMBOLS, /* the PHICH's symbol, then each row's */
    PHICH_GRANT_WORDS = 4,
};

/* One port's view of a resource-element group. Its places are the 4 elements, then the pilots. */
struct phich_view {
    uint32_t port, first_pilot;
    float complex *steering; /* [place][tap]: exp(-j 2 pi f delay) */
    float complex *filters;  /* [point][element][pilot]; NULL for the ideal estimator */
};

struct phich_unit {
    struct phich_view views[PHICH_REGS][2]; /* [reg][branch] */
};

struct phich_plan {
    const struct phich_settings *settings;
    uint64_t seed;
    size_t point_count;
    struct phich_claim *claims; /* the scheduler's: [carrier][rank - 1][first_prb][field] */

    uint32_t unit_count; /* 0 if the units do not fit, which only a run without SNR allows */
    struct phich_unit *units;
    uint32_t scrambling[LTE_SUBFRAMES];
    struct fading_plan fading;
    struct port_mixing mixing;
    float *weights[PHICH_MOST_PORTS][PHICH_INSTANTS]; /* [term] */
    float *noise_amplitudes;                          /* [point] */
    float pilot_noise;                                /* relative to those */
};

static inline uint32_t phich_instant_of(uint32_t place)
{
    return place < REG_ELEMENTS ? 0 : 1 + (place - REG_ELEMENTS) / PHICH_ROW_PILOTS;
}

const void *phich_create(const void *memory, const struct link_setup *setup, struct arena *arena);

/* Fills the plan's `claims`. False if memory ran out. */
bool phich_plan_scheduler(struct phich_plan *plan, struct arena *arena);

/* A trial's grants, from its random words[grant][PHICH_GRANT_WORDS]. */
void phich_schedule(const struct phich_plan *plan, const uint32_t *words,
                    struct phich_grants *grants);

ISA_DECLARE(struct link_kernel, phich_kernel);
