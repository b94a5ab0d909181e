/* The choices of receiver.estimator on the PUSCH. */
#include "phy/lte/pusch_receiver.h"

/* clang-format off */
#define RECEIVERS(in_lanes, plain) \
    in_lanes(pusch_ideal)          \
    in_lanes(pusch_dct_wiener)
/* clang-format on */

PART_LIST(struct receiver, pusch_receivers, RECEIVERS);
