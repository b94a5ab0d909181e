/* The choices of receiver.estimator on the PUCCH. */
#include "phy/lte/pucch_receiver.h"

/* clang-format off */
#define RECEIVERS(in_lanes, plain) \
    in_lanes(pucch_ideal)          \
    in_lanes(pucch_matched)        \
    in_lanes(pucch_delay_search)   \
    plain(pucch_sic)
/* clang-format on */

PART_LIST(struct receiver, pucch_receivers, RECEIVERS);
