/* The grid model on scattered resource elements, at work on a batch. */
#pragma once

#include "channel/fading_lanes.h"
#include "channel/sparse_grid.h"

/* One terminal's fading. */
struct sparse_path {
    vcomplex *gains; /* [port][fading_gain_count] */
    vcomplex *taps;  /* [port][antenna][instant][tap] */
};

/* The caller checks the arena. */
struct sparse_path sparse_path_create(const struct sparse_grid *grid, struct arena *arena)
    PER_ISA(sparse_path_create);

void sparse_path_draw(const struct sparse_grid *grid, const struct sparse_path *path,
                      struct batch batch, uint32_t user, uint32_t round) PER_ISA(sparse_path_draw);

/* response[element] of some elements at one instant, from their steering[element][tap]. */
void sparse_path_respond(const struct sparse_grid *grid, const struct sparse_path *path,
                         uint32_t port, uint32_t antenna, uint32_t instant,
                         const float complex *steering, size_t count, vcomplex *response)
    PER_ISA(sparse_path_respond);
