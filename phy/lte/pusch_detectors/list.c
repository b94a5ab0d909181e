/* The choices of receiver.dtx on the PUSCH. */
#include "phy/lte/pusch_detector.h"

/* clang-format off */
#define DETECTORS(in_lanes, plain) \
    in_lanes(pusch_dtx_none)       \
    in_lanes(pusch_dtx_energy)     \
    in_lanes(pusch_dtx_cfar)
/* clang-format on */

PART_LIST(struct pusch_detector, pusch_detectors, DETECTORS);
