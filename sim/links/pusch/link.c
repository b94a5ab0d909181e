/* The descriptor of link `pusch`. */
#include "sim/links/pusch/plan.h"

const struct link pusch_link = {
    .name = "pusch",
    .summary =
        "Uplink data with the turbo code and HARQ, and HARQ-ACK on the constellation's corners.",
    .keys = pusch_keys,
    .settings_size = sizeof(struct pusch_settings),
    .metrics = pusch_metrics,
    .validate = pusch_validate,
    .check = pusch_check,
    .closed_form = pusch_closed_form,
    .create = pusch_create,
    .kernels = ISA_TABLE(pusch_kernel),
    .parameter = pusch_threshold_value,
};
