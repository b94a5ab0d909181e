/* What all trials of a curve share. */
#pragma once

#include "channel/fade_modes.h"
#include "channel/grid.h"
#include "channel/waveform.h"
#include "sim/links/pucch/thresholds.h"

/* A resource block m that some user occupies. */
struct block_plan {
    uint32_t m;
    struct grid_plan slots[LTE_SLOTS];
    uint32_t covers[LTE_SLOTS]; /* one bit for each that a user of the own cell has */
    const struct pucch_resource *on_cover[LTE_SLOTS][PUCCH_MOST_COVERS]; /* any one of those */
};

struct cell_plan {
    struct lte_cell lte;
    struct pucch_sequence_table sequence;
    int32_t last_cce; /* of the scheduler's users; KEY_UNSET if it has none here */
};

struct user_plan {
    const struct pucch_user *user;
    struct pucch_resource resource;
    uint32_t block, cell;          /* indices into the plan's */
    float complex turn[LTE_SLOTS]; /* by_power applies it only in some trials */
    struct pucch_filters *filters; /* NULL unless it is measured */
    double calibration_weight;     /* its share among silent users, over the largest */
};

/* Consecutive users that one terminal sends in one resource block. */
struct emission {
    uint32_t first_user, end_user;
};

struct pucch_plan {
    const struct pucch_settings *settings;
    uint64_t seed;
    size_t point_count;
    const float *noise_amplitudes;       /* [point] */
    struct pucch_thresholds *thresholds; /* [point] */

    uint32_t antennas, slot_symbols;
    size_t elements; /* of a resource block in a subframe */
    double prefixes[LTE_MOST_SYMBOLS];
    struct numerology numerology;
    struct fading_plan fading;
    struct fade_modes fade_modes;  /* for importance sampling only */
    struct patch *patches;         /* [block][slot] */
    struct waveform_plan waveform; /* for that model only */

    uint32_t block_count, cell_count, emission_count;
    struct block_plan *blocks;
    struct cell_plan **cells; /* the own cell first */
    struct user_plan *users;
    struct emission *emissions;
    double aggregation_below[PUCCH_AGGREGATION_LEVELS]; /* the chance of that level or less */
};

const void *pucch_create(const void *memory, const struct link_setup *setup, struct arena *arena);

/* The plan without its thresholds. False if memory ran out. */
bool pucch_plan_init(struct pucch_plan *plan, const struct pucch_settings *settings,
                     const struct link_setup *setup, struct arena *arena);

/* After pucch_plan_init, for importance sampling. False if memory ran out. */
bool pucch_plan_fades(struct pucch_plan *plan, struct arena *arena);

/* What the waveform model needs for the plan's users, as the scenario asks for it. */
struct waveform_config pucch_waveform_config(const struct pucch_plan *plan);

ISA_DECLARE(struct link_kernel, pucch_kernel);
ISA_DECLARE(struct calibrator, pucch_calibrator);
