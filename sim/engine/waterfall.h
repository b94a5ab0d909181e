/* `sweep: {snr_db: waterfall}`: finds each curve's range, and samples it evenly.
 *
 * Every point runs to the curve's stop rule. The range is worked out afresh in each pass, from the
 * curve's own finished points, so it does not depend on threads, other curves or interruptions.
 * docs/statistics.md gives the method. */
#pragma once

#include "sim/engine/study.h"

/* The stop.floor of a curve that gives none, so that a point beyond the range's end is brief. */
double waterfall_floor(const struct study *study, size_t curve);

/* Adds the points that are needed next, and marks those outside a curve's range as skipped. Clears
 * *more once every range is found and finished. */
bool waterfall_plan(struct study *study, bool *more, struct error *error);
