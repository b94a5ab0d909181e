#pragma once

#include "channel/grid.h"
#include "sim/links/pucch/settings.h"

/* A resource block m that some user occupies. */
struct block_plan {
    uint32_t m;
    struct grid_plan slots[LTE_SLOTS];
    const struct pucch_resource *on_cover[LTE_SLOTS][PUCCH_MOST_COVERS]; /* any one, or NULL */
};

struct user_plan {
    const struct user_settings *settings;
    struct pucch_resource resource;
    uint32_t block; /* index into pucch_plan.blocks */
};

struct pucch_plan {
    const struct pucch_settings *settings;
    uint64_t seed;
    size_t point_count;
    const float *noise_amplitudes; /* [point] */

    uint32_t antennas, slot_symbols;
    size_t elements; /* of a resource block in a subframe */
    struct pucch_sequence_table sequence;
    struct fading_plan fading;
    uint32_t block_count;
    struct block_plan *blocks;
    struct user_plan *users;

    double energy_threshold; /* in multiples of the despread energy's mean under noise alone */
};

/* The correlators whose energies the DTX detector sums. */
static inline uint32_t pucch_correlators(const struct pucch_plan *plan)
{
    return plan->antennas * LTE_SLOTS * PUCCH_PARTS;
}

const void *pucch_create(const void *memory, const struct link_setup *setup, struct arena *arena);

/* Adds where a user's resource lies to a map. */
void pucch_describe_resource(const struct pucch_resource *resource, uint32_t n_pucch,
                             struct value *user);

ISA_DECLARE(struct link_kernel, pucch_kernel);
