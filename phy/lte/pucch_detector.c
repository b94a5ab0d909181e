/* The choices of receiver.dtx on the PUCCH. */
#include "phy/lte/pucch_detector.h"

/* clang-format off */
#define DETECTORS(in_lanes, plain) \
    in_lanes(pucch_dtx_none)       \
    in_lanes(pucch_dtx_energy)     \
    in_lanes(pucch_dtx_coherent)   \
    in_lanes(pucch_dtx_off_axis)
/* clang-format on */

PART_LIST(struct pucch_detector, pucch_detectors, DETECTORS);
