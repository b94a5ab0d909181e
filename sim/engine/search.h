/* `sweep: {snr_db: auto}`: chooses each curve's points and their trials, pass by pass.
 *
 * A curve's next step follows from its own counts alone, and is taken only when it has run all that
 * was planned. So the outcome does not depend on threads, other curves or interruptions.
 * docs/statistics.md gives the method. */
#pragma once

#include "sim/engine/study.h"

enum { SEARCH_LOWEST_DB = -60 };

double search_highest_db(const struct results *results);

/* The step with that level on the noise axis; the axis's length if there is none. */
size_t search_step_at(const struct results *results, double level_db);

/* Raises results.planned, and adds points to the study. Once no curve needs more, it gives every
 * point its stop reason and clears *more. */
bool search_plan(struct study *study, bool *more, struct error *error);

/* Lays the study out with these levels too on its noise axis, and keeps what it has counted. */
bool search_add_levels(struct study *study, const double *levels, size_t count,
                       struct error *error);
