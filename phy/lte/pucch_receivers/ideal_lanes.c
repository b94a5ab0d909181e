/* Maximum-ratio combining with the true channel. The DTX statistic is the matched filter's. */
#include "phy/lte/pucch_receivers/correlators_lanes.h"

static void read_user(const struct pucch_correlation *correlation, struct pucch_reading *readings)
{
    const struct pucch_reception *reception = correlation->reception;
    pucch_read_matched(correlation, readings);
    pucch_combine(correlation->plan->allocation, reception, correlation->user,
                  reception->expected(reception->genie, correlation->user), readings);
}

static void receive(void *workspace, const struct pucch_reception *reception,
                    struct pucch_reading *readings)
{
    pucch_correlate(workspace, reception, read_user, readings);
}

const struct receiver pucch_ideal PER_ISA(pucch_ideal) = {
    {"ideal", "is told the channel and the noise power."},
    .genie = (const char *const[]){"channel", "noise_variance", NULL},
    .linear_front_end = true,
    .statistic_is_noise_ratio = true,
    .exact_threshold = true,
    .immune_to_orthogonal_users = true,
    .meets_closed_forms = true,
    .importance = IMPORTANCE_COMBINING,
    .stages = &(const struct pucch_stages){pucch_plan_matched, pucch_correlators_workspace,
                                           receive},
};
