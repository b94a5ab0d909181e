/* The descriptor of link `modem`. */
#include "sim/links/modem/plan.h"

const struct link modem_link = {
    .name = "modem",
    .summary = "One modulation and an optional code over a flat channel.",
    .keys = modem_keys,
    .settings_size = sizeof(struct modem_settings),
    .metrics = modem_metrics,
    .validate = modem_validate,
    .check = modem_check,
    .closed_form = modem_closed_form,
    .create = modem_create,
    .kernels = ISA_TABLE(modem_kernel),
};
