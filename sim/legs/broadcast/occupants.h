/* Who holds each address of a frame, faults and all. */
#pragma once

#include "phy/atsc3/layout.h"

struct occupancy {
    const struct plp_layout *layout;
    uint32_t run_count;
    struct owned_run {
        uint32_t owner;
        struct plp_overlay overlay;
    } runs[MOST_PLPS * MOST_PLPS / 4]; /* each enhanced PLP on each core PLP */
};

struct occupant {
    uint32_t takers;      /* more than 1 is an overlap */
    uint32_t owner, cell; /* of the first, as in plp_core_extent */
};

void occupancy_init(struct occupancy *occupancy, const struct plp_layout *layout);

/* An enhanced cell is shown at the address of the core cell of the same number, as if there were no
 * time interleaver. */
struct occupant occupant_at(const struct occupancy *occupancy, enum plp_layer layer,
                            uint32_t address);
