/* A quantity that a scenario fixes, or has drawn anew in each trial. */
#pragma once

#include <math.h>
#include <stdbool.h>

enum distribution_kind { DISTRIBUTION_FIXED, DISTRIBUTION_UNIFORM, DISTRIBUTION_NORMAL };

struct distribution {
    enum distribution_kind kind;
    double centre;
    double spread; /* half the width of a uniform; the standard deviation of a normal */
};

/* How far from its centre a draw can lie. The normal generator ends short of 7.5 deviations. */
static inline double distribution_reach(const struct distribution *distribution)
{
    return distribution->spread * (distribution->kind == DISTRIBUTION_NORMAL ? 7.5 : 1.0);
}

static inline double distribution_largest_magnitude(const struct distribution *distribution)
{
    return fabs(distribution->centre) + distribution_reach(distribution);
}

/* The value under which that share of the draws lies. */
double distribution_quantile(const struct distribution *distribution, double share);

/* Whether it is anything but a fixed 0. */
static inline bool distribution_is_used(const struct distribution *distribution)
{
    return distribution->centre != 0 || distribution->spread != 0;
}
