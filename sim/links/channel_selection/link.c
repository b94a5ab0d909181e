/* The descriptor of link `channel_selection`. */
#include "sim/links/channel_selection/plan.h"

const struct link channel_selection_link = {
    .name = "channel_selection",
    .summary = "ACK/NACK for aggregated carriers by the choice of a PUCCH resource, with HARQ.",
    .keys = selection_keys,
    .settings_size = sizeof(struct selection_settings),
    .metrics = selection_metrics,
    .validate = selection_validate,
    .check = selection_check,
    .closed_form = selection_closed_form,
    .create = selection_create,
    .kernels = ISA_TABLE(selection_kernel),
    .parameter = pucch_threshold_value,
};
