/* The grid model on a few scattered resource elements, from several ports. Where channel/grid.h
 * covers a rectangle, this evaluates the taps at a few instants, and then each element alone. */
#pragma once

#include <complex.h>

#include "channel/fading.h"
#include "channel/patch.h"

struct sparse_grid {
    struct fading_plan fading;
    struct port_mixing mixing;
    uint32_t instants; /* of each port */
    double *time_s;    /* [port][instant]: the middle of its symbol */
    float *weights;    /* [port][instant][term] */
};

/* `symbols` are [port][instant], in a trial that lasts span_s. False if memory ran out. */
bool sparse_grid_init(struct sparse_grid *grid, const struct fading_config *config, double span_s,
                      const struct numerology *numerology, uint32_t ports, uint32_t instants,
                      const uint32_t *symbols, struct arena *arena);

/* steering[tap] of one frequency: exp(-j 2 pi f delay). */
void sparse_grid_steer(const struct sparse_grid *grid, double hz, float complex *steering);

/* Of a tap's scattered part, between two instants of a port. */
double sparse_grid_correlation(const struct sparse_grid *grid, uint32_t port, uint32_t a,
                               uint32_t b);
