/* A Gaussian process with the classical Doppler spectrum, over a finite time.
 *
 * The process is a sum of a few fixed functions of time, each with an independent Gaussian
 * coefficient (its Karhunen-Loeve expansion). It is exactly Gaussian, its autocorrelation is
 * J0(2 pi f_d t) to within 1e-7, and it can be read at any instant. */
#pragma once

#include <stdint.h>

#include "core/arena.h"

struct doppler_basis {
    double doppler_hz;
    uint32_t terms, nodes;
    double *node_s;       /* [node] */
    double *coefficients; /* [term][node] */
};

/* For times from 0 to span_s. False if memory ran out. */
bool doppler_basis_init(struct doppler_basis *basis, double doppler_hz, double span_s,
                        struct arena *arena);

/* The covariance of a term's coefficient with another's when the same span is taken lag_s later. */
double doppler_basis_covariance(const struct doppler_basis *basis, uint32_t term,
                                uint32_t later_term, double lag_s);

/* weights[term] at one instant. Their squares sum to 1. */
void doppler_basis_at(const struct doppler_basis *basis, double time_s, float *weights);
