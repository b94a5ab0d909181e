#include "channel/doppler.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>

#include "core/eigen.h"

/* Terms with a smaller share of the power are dropped. */
static const double least_share = 1e-8;

static double autocorrelation(const struct doppler_basis *basis, double lag_s)
{
    return gsl_sf_bessel_J0(2.0 * M_PI * basis->doppler_hz * lag_s);
}

bool doppler_basis_init(struct doppler_basis *basis, double doppler_hz, double span_s,
                        struct arena *arena)
{
    /* Chebyshev nodes, dense enough for the band-limited process even in the middle. */
    const size_t nodes = doppler_hz > 0 ? 16 + (size_t)ceil(4.0 * doppler_hz * span_s) : 1;
    *basis = (struct doppler_basis){.doppler_hz = doppler_hz, .nodes = (uint32_t)nodes};
    const size_t pairs = nodes * nodes;
    basis->node_s = ARENA_NEW(arena, double, nodes);
    basis->coefficients = ARENA_NEW(arena, double, pairs);
    double *covariance = ARENA_NEW(arena, double, pairs);
    double *powers = ARENA_NEW(arena, double, nodes);
    if (arena->failed)
        return false;

    for (size_t i = 0; i < nodes; i++)
        basis->node_s[i] = span_s * 0.5 * (1.0 - cos(M_PI * ((double)i + 0.5) / (double)nodes));
    for (size_t i = 0; i < nodes; i++)
        for (size_t j = 0; j < nodes; j++)
            covariance[i * nodes + j] = autocorrelation(basis, basis->node_s[i] - basis->node_s[j]);
    if (!eigen_symmetric(nodes, covariance, powers, basis->coefficients))
        return false;

    for (; basis->terms < nodes && powers[basis->terms] > least_share * (double)nodes;
         basis->terms++)
        for (size_t i = 0; i < nodes; i++)
            basis->coefficients[basis->terms * nodes + i] /= sqrt(powers[basis->terms]);
    return true;
}

/* The Nystrom extension of the eigenvectors from the nodes to any time. */
void doppler_basis_at(const struct doppler_basis *basis, double time_s, float *weights)
{
    for (size_t term = 0; term < basis->terms; term++) {
        double sum = 0;
        for (size_t i = 0; i < basis->nodes; i++)
            sum += basis->coefficients[term * basis->nodes + i] *
                   autocorrelation(basis, time_s - basis->node_s[i]);
        weights[term] = (float)sum;
    }
}

double doppler_basis_covariance(const struct doppler_basis *basis, uint32_t term,
                                uint32_t later_term, double lag_s)
{
    const double *earlier = &basis->coefficients[(size_t)term * basis->nodes];
    const double *later = &basis->coefficients[(size_t)later_term * basis->nodes];
    /* A coefficient is the process at the nodes, projected on its eigenvector. */
    double sum = 0;
    for (size_t i = 0; i < basis->nodes; i++)
        for (size_t j = 0; j < basis->nodes; j++)
            sum += earlier[i] * later[j] *
                   autocorrelation(basis, basis->node_s[j] + lag_s - basis->node_s[i]);
    return sum;
}
