/* What all trials of a curve share. */
#pragma once

#include "channel/fade_modes.h"
#include "channel/grid.h"
#include "channel/waveform.h"
#include "sim/legs/pucch/settings.h"

/* A resource block m that some user occupies. */
struct block_plan {
    uint32_t m;
    struct grid_plan slots[LTE_SLOTS];
};

struct cell_plan {
    struct lte_cell lte;
    struct pucch_sequence_table sequence;
    int32_t last_cce; /* of the scheduler's users; KEY_UNSET if it has none here */
};

struct user_plan {
    uint32_t cell; /* an index into the plan's */
    float complex rotation[LTE_SLOTS];
    double calibration_weight; /* its share among silent users, over the largest */
};

/* Consecutive users that one terminal sends in one resource block. */
struct emission {
    uint32_t first_user, end_user;
};

struct pucch_plan {
    const struct pucch_settings *settings;
    const struct plan_setup *setup;

    struct pucch_allocation allocation;
    const struct pucch_stages *stages; /* of the receiver; NULL if it is plain C */
    const void *receiver;              /* the plan of those stages */
    const struct pucch_detector *detector;
    struct pucch_thresholds *thresholds; /* [point] */

    double prefixes[LTE_MOST_SYMBOLS];
    struct numerology numerology;
    struct fading_plan fading;
    struct fade_modes fade_modes;  /* for importance sampling only */
    struct patch *patches;         /* [block][slot] */
    struct waveform_plan waveform; /* for that model only */

    uint32_t cell_count, emission_count;
    struct block_plan *blocks;
    struct cell_plan **cells; /* the own cell first */
    struct user_plan *users;
    struct emission *emissions;
    double aggregation_below[PUCCH_AGGREGATION_LEVELS]; /* the chance of that level or less */
};

/* The plan without its thresholds. NULL if memory ran out. */
struct pucch_plan *pucch_plan_create(const struct pucch_settings *settings,
                                     const struct plan_setup *setup, struct arena *arena);

/* Fills the thresholds: given, exact, or calibrated. A link that chooses a terminal's messages
 * gives the source of the calibration's samples; with NULL each measured user is silenced in turn.
 * False if memory ran out. */
bool pucch_set_thresholds(struct pucch_plan *plan, const struct calibration_source *source,
                          struct arena *arena);

bool pucch_calibrates(const struct pucch_settings *settings);

/* One of the detector's thresholds, in the unit of its key. */
double pucch_threshold_value(const struct pucch_plan *plan, size_t index, size_t point);

/* A step of pucch_plan_create, for importance sampling. False if memory ran out. */
bool pucch_plan_fades(struct pucch_plan *plan, struct arena *arena);

/* What the waveform model needs for the plan's users, as the scenario asks for it. */
struct waveform_config pucch_waveform_config(const struct pucch_plan *plan);

ISA_DECLARE(struct calibrator, pucch_calibrator);
