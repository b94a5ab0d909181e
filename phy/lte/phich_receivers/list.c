/* The choices of receiver.estimator on the PHICH. */
#include "phy/lte/phich_receiver.h"

/* clang-format off */
#define RECEIVERS(in_lanes, plain) \
    in_lanes(phich_crs)            \
    in_lanes(phich_ideal)          \
    in_lanes(phich_wiener_bank)
/* clang-format on */

PART_LIST(struct receiver, phich_receivers, RECEIVERS);
