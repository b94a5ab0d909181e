#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* Eigenvalues of a symmetric matrix[n][n], largest first, with vectors[i][n] for value i. Each
 * vector's sign is fixed, so that what is drawn through it does not hang on the library's choice.
 * The matrix is overwritten. False if memory ran out. */
bool eigen_symmetric(size_t n, double *matrix, double *values, double *vectors);

/* Likewise, with any phase. */
bool eigen_hermitian(size_t n, double complex *matrix, double *values, double complex *vectors);
