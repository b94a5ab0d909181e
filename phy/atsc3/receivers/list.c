/* The choices of receiver.estimator on a broadcast frame. */
#include "phy/atsc3/receiver.h"

/* clang-format off */
#define RECEIVERS(in_lanes, plain) \
    in_lanes(atsc3_wiener)         \
    plain(atsc3_ideal)
/* clang-format on */

PART_LIST(struct receiver, atsc3_receivers, RECEIVERS);
