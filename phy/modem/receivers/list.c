/* The choices of receiver.estimator on a flat symbol stream. */
#include "phy/modem/flat_receiver.h"

/* clang-format off */
#define RECEIVERS(in_lanes, plain) \
    in_lanes(flat_ideal)
/* clang-format on */

PART_LIST(struct receiver, flat_receivers, RECEIVERS);
