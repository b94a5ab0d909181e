#include "core/distribution.h"

#include <gsl/gsl_cdf.h>

double distribution_quantile(const struct distribution *distribution, double share)
{
    const double deviation =
        distribution->kind == DISTRIBUTION_NORMAL ? gsl_cdf_ugaussian_Pinv(share) : 2 * share - 1;
    return distribution->centre + distribution->spread * deviation;
}
