/* The descriptor of link `pucch`. */
#include "sim/links/pucch/plan.h"

const struct link pucch_link = {
    .name = "pucch",
    .summary = "ACK/NACK of many users on LTE's PUCCH, with constellation rotation.",
    .keys = pucch_keys,
    .settings_size = sizeof(struct pucch_settings),
    .metrics = pucch_metrics,
    .validate = pucch_validate,
    .check = pucch_check,
    .closed_form = pucch_closed_form,
    .create = pucch_create,
    .kernels = ISA_TABLE(pucch_kernel),
    .parameter = pucch_threshold_value,
};
