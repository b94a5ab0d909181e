/* What the receivers of a flat symbol stream have in common. Each is a file of receivers/. */
#pragma once

#include "phy/receiver.h"

extern const struct part_entry flat_receivers[]; /* of struct receiver */

struct antenna_cells; /* see combiner_lanes.h */

/* The `stages` of a receiver in vector code: a linear combiner that is told the channel, and gives
 * the signal a gain of exactly 1. Only the noise then has to pass through it, once for all SNRs.
 * Any other receiver is plain C. */
struct flat_stages {
    void (*combine)(const struct antenna_cells *cells);
};
