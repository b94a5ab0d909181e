/* The section `stop`. */
#pragma once

#include "sim/scenario/checker.h"
#include "sim/scenario/keys.h"

struct stop_rule {
    int64_t trials, min_errors, min_trials, max_trials;
    double relative_error, floor, snr_tolerance_db;
    struct name_list metrics;
};

extern const struct key stop_keys[];

/* Fills in the default that depends on other keys, and checks the keys against each other. */
bool stop_rule_validate(struct stop_rule *rule, const struct checker *checker);
