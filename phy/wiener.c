#include "phy/wiener.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_linalg.h>

#include "core/eigen.h"
#include "core/units.h"

static gsl_matrix_complex_view square(double complex *elements, size_t count)
{
    return gsl_matrix_complex_view_array((double *)elements, count, count);
}

void wiener_factor(struct wiener *wiener, double noise)
{
    const size_t count = wiener->count;
    wiener->noise = noise;
    if (count == 0)
        return;
    for (size_t row = 0; row < count; row++)
        for (size_t column = 0; column <= row; column++)
            wiener->factor[row * count + column] =
                wiener->covariance(wiener->process, wiener->places[row], wiener->places[column]) +
                (row == column ? noise : 0);
    gsl_matrix_complex_view factor = square(wiener->factor, count);
    gsl_linalg_complex_cholesky_decomp(&factor.matrix);
}

struct wiener_error wiener_solve(const struct wiener *wiener, uint32_t place,
                                 double complex *weights)
{
    const size_t count = wiener->count;
    if (count == 0)
        return (struct wiener_error){1, 0};
    double complex cross[WIENER_MOST_SAMPLES];
    for (size_t i = 0; i < count; i++)
        weights[i] = cross[i] = wiener->covariance(wiener->process, wiener->places[i], place);
    const gsl_matrix_complex_const_view factor =
        gsl_matrix_complex_const_view_array((const double *)wiener->factor, count, count);
    gsl_vector_complex_view solution = gsl_vector_complex_view_array((double *)weights, count);
    gsl_linalg_complex_cholesky_svx(&factor.matrix, &solution.vector);
    double error = 1;
    double noise_gain = 0;
    for (size_t i = 0; i < count; i++) {
        weights[i] = conj(weights[i]);
        error -= creal(weights[i] * cross[i]);
        noise_gain += energy_of(weights[i]);
    }
    return (struct wiener_error){fmax(error - noise_gain * wiener->noise, 0.0), noise_gain};
}

bool wiener_modes(uint32_t count, double complex *signal, double complex *disturbance,
                  double *powers, double complex *filters)
{
    /* With the disturbance as L L^H, the modes are L^-H times the eigenvectors of L^-1 S L^-H. */
    gsl_matrix_complex_view root = {0};
    if (disturbance) {
        gsl_matrix_complex_view whitened = square(signal, count);
        root = square(disturbance, count);
        gsl_linalg_complex_cholesky_decomp(&root.matrix);
        gsl_eigen_genherm_standardize(&whitened.matrix, &root.matrix);
    }
    if (!eigen_hermitian(count, signal, powers, filters))
        return false;
    for (size_t mode = 0; mode < count; mode++) {
        double complex *filter = &filters[mode * count];
        gsl_vector_complex_view vector = gsl_vector_complex_view_array((double *)filter, count);
        if (disturbance)
            gsl_blas_ztrsv(CblasLower, CblasConjTrans, CblasNonUnit, &root.matrix, &vector.vector);
        for (size_t i = 0; i < count; i++)
            filter[i] = conj(filter[i]);
    }
    return true;
}
