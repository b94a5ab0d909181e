#pragma once

#include "sim/engine/study.h"

/* Allocates the results for every metric that some curve measures, and ties to them the names that
 * the scenario uses in `targets`, `requirements`, `stop` and `plot`. */
bool study_lay_out_metrics(struct study *study, const struct plot_settings *plot,
                           const struct checker *checker);
