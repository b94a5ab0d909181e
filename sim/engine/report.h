/* What `linksim check` says of a study. */
#pragma once

#include "sim/engine/study.h"

/* Adds the settings, the memory and the link's reports to a map. False if one names a fault. */
bool study_report(const struct study *study, enum isa isa, struct value *root);
