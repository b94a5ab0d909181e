/* The descriptor of link `phich`. */
#include "sim/links/phich/plan.h"

const struct link phich_link = {
    .name = "phich",
    .summary = "Downlink ACK/NACK for uplink MIMO on several carriers: collisions and errors.",
    .keys = phich_keys,
    .settings_size = sizeof(struct phich_settings),
    .metrics = phich_metrics,
    .validate = phich_validate,
    .check = phich_check,
    .create = phich_create,
    .kernels = ISA_TABLE(phich_kernel),
};
