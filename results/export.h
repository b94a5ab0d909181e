/* Results as text. Running out of memory shows as out->failed. */
#pragma once

#include "core/value.h"
#include "results/results.h"

/* For people. */
void export_table(const struct results *results, struct text *out);

/* For one screen: the plotted metrics side by side, the required SNRs and the finding. */
void export_brief(const struct results *results, struct text *out);

/* The lines with which both start: the title, the link, and what a reader must know of the run. */
void export_heading(const struct results *results, struct text *out);

/* What the results come to, in a few sentences on one line. */
void export_finding(const struct results *results, struct text *out);

/* The first trials with an event at each point, for people. */
void export_error_trials(const struct results *results, struct text *out);

/* One row for each requirement, with its verdict. */
void export_requirements_csv(const struct results *results, struct text *out);

/* One row for each curve, metric and target: the required SNR, the gain, and the derived values. */
void export_crossings_csv(const struct results *results, struct text *out);

/* One row for each variant, point and metric. */
void export_csv(const struct results *results, struct text *out);

/* The same rows under "points", and the required SNRs under "required". */
void export_json(const struct results *results, struct text *out);

/* One line for each thing that finished results leave in doubt. */
void export_doubts(const struct results *results, struct text *out);

/* A point that a waterfall tried on its way, and that lies outside the curve's range. */
static inline bool export_leaves_out(const struct results *results, size_t point)
{
    return results->stopped_by[point] == STOP_SKIPPED && results->trials[point] > 0;
}

/* Adds to a map the point's variant, and its place on every axis but `skipped`. */
void export_place(struct value *row, const struct results *results, size_t point, int32_t skipped);
