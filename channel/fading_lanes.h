/* Draws the gains of channel/fading.h for a batch. */
#pragma once

#include "channel/fading.h"
#include "core/random_lanes.h"

/* gains[antenna][term][tap] of one user in one round, independent of every other user's and
 * trial's. `user` is below 2^21. A steady part has a uniform phase, the same on all antennas. */
void fading_draw(const struct fading_plan *plan, struct batch batch, uint32_t user, uint32_t round,
                 vcomplex *gains) PER_ISA(fading_draw);

/* gains[port][fading_gain_count] of a terminal with several ports, correlated by Kronecker's model.
 * `user` is below 2^16. Port 0 of uncorrelated ones is what fading_draw gives. */
void fading_draw_ports(const struct fading_plan *plan, const struct port_mixing *mixing,
                       struct batch batch, uint32_t user, uint32_t round, vcomplex *gains)
    PER_ISA(fading_draw_ports);

/* Makes the steady part of one port's gains arrive from direction `index`. There are as many
 * orthogonal directions as antennas, and direction 0 changes nothing. */
void fading_steer(const struct fading_plan *plan, uint32_t index, vcomplex *gains)
    PER_ISA(fading_steer);

/* For a one-tap channel and any number of symbols, without terms: gains[antenna][count] of symbols
 * first .. first + count - 1. `first` is even. */
void fading_draw_symbols(const struct fading_plan *plan, struct batch batch, uint32_t first,
                         size_t count, vcomplex *gains) PER_ISA(fading_draw_symbols);
