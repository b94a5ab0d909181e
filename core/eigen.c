#include "core/eigen.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

bool eigen_symmetric(size_t n, double *matrix, double *values, double *vectors)
{
    gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(n);
    if (!workspace)
        return false;
    gsl_matrix_view input = gsl_matrix_view_array(matrix, n, n);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, n);
    gsl_matrix_view eigenvectors = gsl_matrix_view_array(vectors, n, n);
    gsl_eigen_symmv(&input.matrix, &eigenvalues.vector, &eigenvectors.matrix, workspace);
    gsl_eigen_symmv_free(workspace);
    gsl_eigen_symmv_sort(&eigenvalues.vector, &eigenvectors.matrix, GSL_EIGEN_SORT_VAL_DESC);
    gsl_matrix_transpose(&eigenvectors.matrix);

    for (size_t i = 0; i < n; i++) {
        double *vector = &vectors[i * n];
        size_t leading = 0;
        while (leading + 1 < n && fabs(vector[leading]) < 1e-4)
            leading++;
        const double sign = copysign(1.0, vector[leading]);
        for (size_t j = 0; j < n; j++)
            vector[j] *= sign;
    }
    return true;
}

bool eigen_hermitian(size_t n, double complex *matrix, double *values, double complex *vectors)
{
    gsl_eigen_hermv_workspace *workspace = gsl_eigen_hermv_alloc(n);
    if (!workspace)
        return false;
    gsl_matrix_complex_view input = gsl_matrix_complex_view_array((double *)matrix, n, n);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, n);
    gsl_matrix_complex_view eigenvectors = gsl_matrix_complex_view_array((double *)vectors, n, n);
    gsl_eigen_hermv(&input.matrix, &eigenvalues.vector, &eigenvectors.matrix, workspace);
    gsl_eigen_hermv_free(workspace);
    gsl_eigen_hermv_sort(&eigenvalues.vector, &eigenvectors.matrix, GSL_EIGEN_SORT_VAL_DESC);
    gsl_matrix_complex_transpose(&eigenvectors.matrix);
    return true;
}
