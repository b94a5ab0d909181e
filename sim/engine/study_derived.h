/* What follows from a study's settings without any trial. */
#pragma once

#include "sim/engine/study.h"

/* Fills the results' derived values from the link. False if memory ran out. */
bool study_derive(struct study *study, struct arena *arena);

/* Appends to the results' metrics each throughput in Mb/s that the scenario names. That moves them,
 * so nothing may point to one yet. */
bool study_add_throughputs(struct study *study, const struct name_list *plotted,
                           const struct checker *checker);
