/* Warnings that need the whole study, not one curve. */
#pragma once

#include "sim/engine/study.h"
#include "sim/scenario/axes.h"

/* The checker is that of the scenario before variants and sweeps apply. */
void study_warn(const struct study *study, const struct dimensions *dimensions,
                const struct checker *checker);
