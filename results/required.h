/* The SNR at which a curve meets a target, and its gain over the baseline.
 * docs/statistics.md gives the method. */
#pragma once

#include "results/results.h"

/* In dB on the noise axis. A part that the sweep does not determine is NaN. */
struct required {
    const struct metric *metric;
    double target;
    size_t curve;
    struct estimate snr, gain;
};

/* For one metric, target and curve. The results must have a noise axis. */
bool required_find(const struct results *results, const struct metric *metric, double target,
                   size_t curve, struct required *required);

/* How much less SNR a curve needs than another, with the paired interval. */
bool required_gain(const struct results *results, const struct metric *metric, double target,
                   size_t curve, size_t other, struct estimate *gain);

/* The SNR alone, from the points below `end_db`. */
bool required_below(const struct results *results, const struct metric *metric, double target,
                    size_t curve, double end_db, struct estimate *snr);

/* For a curve that is under the target from its lowest SNR on, and so has no crossing: that SNR,
 * with the lowest at which the whole interval is under the target as `high`. Else NaN. */
struct estimate required_bound(const struct results *results, const struct metric *metric,
                               double target, size_t curve);

/* How far the curve's bend has widened the SNR's interval. More trials do not shrink that. */
bool required_bend(const struct results *results, const struct metric *metric, double target,
                   size_t curve, double *bend_db);

/* The SNR and the gain, each with the ends of its interval, as the file and the CSV have them. */
enum { REQUIRED_FIGURES = 6 };
const char *required_figure_name(const struct results *results, size_t figure);
double required_figure(const struct required *required, size_t figure);

/* One for each of every metric's targets on every curve. */
size_t required_count(const struct results *results);

/* All of those. NULL if memory ran out. */
struct required *required_list(const struct results *results, struct arena *arena, size_t *count);
