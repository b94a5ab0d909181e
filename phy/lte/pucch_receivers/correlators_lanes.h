/* The front end of the receivers that correlate: it takes off the cell's sequence and each
 * orthogonal cover code (OCC), and runs each user's filters over the 12 subcarriers.
 *
 * It is linear, so the signal and the unit noise pass through it apart, once. What the decisions
 * rest on is then a quadratic in the noise amplitude, and each SNR costs a few operations. */
#pragma once

#include "phy/lte/pucch_receiver_lanes.h"
#include "phy/lte/pucch_receivers/filters.h"
#include "phy/quadratic_lanes.h"

struct pucch_correlators {
    const struct pucch_allocation *allocation;
    struct pucch_filters *filters; /* [user], for the receiver to fill in where it is measured */
    bool sums_energies;

    /* [block]: any one of the own cell's resources on each OCC, or NULL */
    struct used_occs {
        const struct pucch_resource *of[LTE_SLOTS][PUCCH_MOST_COVERS];
    } * occs;
};

/* One user's filter outputs, summed over antennas and slots. */
struct pucch_products {
    struct noise_quadratic z_re, z_im; /* conj(reference) data */
    struct noise_quadratic energy[PUCCH_PARTS];
};

/* Where a resource block's energy lies, over all antennas. What no user's OCC holds is noise. */
struct pucch_energies {
    struct noise_quadratic total, on_occ[LTE_SLOTS][PUCCH_MOST_COVERS];
    float dimensions, occ_dimensions;
};

/* What the front end hands on for one user. */
struct pucch_correlation {
    const struct pucch_correlators *plan;
    const struct pucch_reception *reception;
    uint32_t user;
    struct pucch_products products[PUCCH_LEVELS][PUCCH_HYPOTHESES];
    struct pucch_energies energies; /* with sums_energies */
};

/* These two give NULL if memory ran out. */
struct pucch_correlators *pucch_correlators_create(const struct pucch_allocation *allocation,
                                                   struct arena *arena)
    PER_ISA(pucch_correlators_create);
void *pucch_correlators_workspace(const void *plan, struct arena *arena)
    PER_ISA(pucch_correlators_workspace);

/* Runs the front end, and has `read` fill each measured user's readings[point]. */
void pucch_correlate(void *workspace, const struct pucch_reception *reception,
                     void (*read)(const struct pucch_correlation *, struct pucch_reading *),
                     struct pucch_reading *readings) PER_ISA(pucch_correlate);

/* q from z and the reference's energy. The correlators are scaled for equal noise, so the data's is
 * the larger for a signal. */
LANE_INLINE vcomplex pucch_quotient(uint32_t slot_symbols, vcomplex z, vfloat reference_energy)
{
    const float scale = sqrtf((float)(slot_symbols - PUCCH_DATA_SYMBOLS) / PUCCH_DATA_SYMBOLS);
    return vc_scale(z, scale / (lane_abs(reference_energy) + 1e-30F));
}

/* The matched filter's two steps, on which `ideal` builds too. */
const void *pucch_plan_matched(const struct pucch_allocation *allocation, struct arena *arena)
    PER_ISA(pucch_plan_matched);
void pucch_read_matched(const struct pucch_correlation *correlation, struct pucch_reading *readings)
    PER_ISA(pucch_read_matched);
