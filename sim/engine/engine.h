/* Runs a study's curves, one after another, each on all threads of all ranks. */
#pragma once

#include "sim/engine/coordinator.h"

/* Adds trials to study->results until every point has stopped. What it holds afterwards is whole
 * blocks, also after an interruption or an error, so it can be saved and continued. An automatic
 * sweep lays the study out anew as it adds points: keep no pointer into it. */
bool engine_run(struct study *study, const struct engine_options *options, struct error *error);

/* The same with further ranks, whose coordinator has been started; or with NULL without them. */
bool engine_run_on_ranks(struct study *study, const struct engine_options *options,
                         struct coordinator *coordinator, struct error *error);

/* One trial of one point, stage by stage. */
bool engine_trace(const struct study *study, size_t curve, size_t step,
                  const struct engine_options *options, struct trace *trace, struct error *error);
