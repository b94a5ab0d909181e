/* What all trials of a curve share. */
#pragma once

#include "phy/lte/phich_estimator.h"
#include "sim/links/phich/settings.h"

enum { PHICH_GRANT_WORDS = 4 };

/* All are [reg][branch]. Only the chosen estimator has its filters. */
struct phich_unit {
    struct phich_view views[PHICH_REGS][2];
    float complex *steering[PHICH_REGS][2];   /* [place][tap]: exp(-j 2 pi f delay) */
    const float complex *told[PHICH_REGS][2]; /* [point][element][pilot] */
    const struct phich_bank *banks[PHICH_REGS][2];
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
    double instants_s[PHICH_MOST_PORTS][PHICH_INSTANTS];
    float *weights[PHICH_MOST_PORTS][PHICH_INSTANTS]; /* [term] */
    const float *noise_amplitudes;                    /* [point] */
    float pilot_noise;                                /* relative to those */
};

const void *phich_create(const void *memory, const struct plan_setup *setup, struct arena *arena);

/* Fills the plan's `claims`. False if memory ran out. */
bool phich_plan_scheduler(struct phich_plan *plan, struct arena *arena);

/* A trial's grants, from its random words[grant][PHICH_GRANT_WORDS]. */
void phich_schedule(const struct phich_plan *plan, const uint32_t *words,
                    struct phich_grants *grants);

ISA_DECLARE(struct link_kernel, phich_kernel);
