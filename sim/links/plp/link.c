/* The descriptor of link `plp`. */
#include "sim/links/plp/plan.h"

const struct link plp_link = {
    .name = "plp",
    .summary = "ATSC 3.0's pipes in a broadcast OFDM frame: their mapping, and each one's errors.",
    .snr_definition = "mean received energy per data cell, both layers together, over the noise "
                      "energy per cell, at one receive antenna",
    .keys = plp_keys,
    .settings_size = sizeof(struct plp_settings),
    .metrics = plp_metrics,
    .validate = plp_validate,
    .check = plp_check,
    .create = plp_create,
    .kernels = ISA_TABLE(plp_kernel),
};
