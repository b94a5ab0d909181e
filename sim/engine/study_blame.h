/* Says which curve of a study a message is about. */
#pragma once

#include "sim/engine/study.h"

/* Ends the message of an input error with " (in the curve with variant 'a', pusch.mcs 6)", if the
 * study has other curves. */
void study_blame_curve(const struct study *study, size_t curve, struct error *error);

/* Likewise the warnings from `first` on, which no earlier curve drew. */
void study_blame_warnings(const struct study *study, size_t curve, struct warning *first,
                          struct arena *arena);
