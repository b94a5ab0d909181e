/* The matched filter: one correlator on the user's cyclic shift, whose output on the reference
 * symbols is the channel estimate. */
#include "phy/lte/pucch_receivers/correlators_lanes.h"

const void *pucch_plan_matched(const struct pucch_allocation *allocation, struct arena *arena)
{
    struct pucch_correlators *plan = pucch_correlators_create(allocation, arena);
    for (uint32_t user = 0; plan && user < allocation->user_count; user++) {
        pucch_filters_matched(&plan->filters[user]);
        pucch_filters_aim(&plan->filters[user], &allocation->grants[user].resource);
    }
    return plan;
}

void pucch_read_matched(const struct pucch_correlation *correlation, struct pucch_reading *readings)
{
    const struct pucch_products *products = &correlation->products[0][0];
    const uint32_t slot_symbols = correlation->plan->allocation->slot_symbols;
    const float correlators =
        (float)(correlation->plan->allocation->antennas * LTE_SLOTS * PUCCH_PARTS);
    const float *amplitudes = correlation->reception->noise_amplitudes;
    for (size_t point = 0, count = correlation->reception->point_count; point < count; point++) {
        const float a = amplitudes[point];
        const vcomplex z = {quadratic_at(&products->z_re, a), quadratic_at(&products->z_im, a)};
        const vfloat reference = quadratic_at(&products->energy[PUCCH_REFERENCE], a);
        const vfloat data = quadratic_at(&products->energy[PUCCH_DATA], a);
        readings[point] =
            (struct pucch_reading){pucch_quotient(slot_symbols, z, reference),
                                   lane_abs(reference + data) * (1.0F / (a * a * correlators))};
    }
}

static void receive(void *workspace, const struct pucch_reception *reception,
                    struct pucch_reading *readings)
{
    pucch_correlate(workspace, reception, pucch_read_matched, readings);
}

const struct receiver pucch_matched PER_ISA(pucch_matched) = {
    {"matched", "takes the channel from the reference symbols on the user's cyclic shift, and is "
                "told the noise power."},
    .genie = (const char *const[]){"noise_variance", NULL},
    .linear_front_end = true,
    .statistic_is_noise_ratio = true,
    .exact_threshold = true,
    .immune_to_orthogonal_users = true,
    .importance = IMPORTANCE_CORRELATION,
    .stages = &(const struct pucch_stages){pucch_plan_matched, pucch_correlators_workspace,
                                           receive},
};
