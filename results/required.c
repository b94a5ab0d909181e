#include "results/required.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "core/units.h"
#include "results/axis.h"

/* With fewer trials that had events, a point's logarithm is too rough to be linearised. */
enum { WELL_MEASURED = 10 };

enum band { BAND_VALUE, BAND_LOW, BAND_HIGH, BANDS };

struct sample {
    double x;
    double log_rate[BANDS];
    const struct tally *tally;
};

struct crossing {
    struct estimate at;
    bool linearised;
    double influence[TALLY_GROUPS]; /* each group's share of the error of at.value */
    double curvature_shift;         /* how far the curve's bend may move it */
};

/* The last sample above the level, if one follows it; else `count`. */
static size_t bracket(const struct sample *samples, size_t count, enum band band, double level)
{
    for (size_t i = count; i-- > 0;)
        if (samples[i].log_rate[band] > level)
            return i + 1 < count ? i : count;
    return count;
}

static double interpolate(const struct sample *pair, double above, double below, double level)
{
    return pair[0].x + (pair[1].x - pair[0].x) * (above - level) / (above - below);
}

static double band_crossing(const struct sample *samples, size_t count, enum band band,
                            double level)
{
    const size_t i = bracket(samples, count, band, level);
    if (i == count)
        return NAN;
    return interpolate(&samples[i], samples[i].log_rate[band], samples[i + 1].log_rate[band],
                       level);
}

static bool well_measured(const struct sample *sample)
{
    return sample->tally->event_trials >= WELL_MEASURED;
}

static double slope_of(const struct sample *pair)
{
    return (pair[1].log_rate[BAND_VALUE] - pair[0].log_rate[BAND_VALUE]) / (pair[1].x - pair[0].x);
}

/* Twice the distance from the chord's crossing to that of a parabola through the neighbours.
 * Without neighbours, the bend of AWGN is assumed: a log rate that is straight in linear SNR. */
static double curvature_shift(const struct sample *samples, size_t count, size_t i, double x)
{
    double bend = 0;
    int parabolas = 0;
    for (size_t first = i > 0 ? i - 1 : i; first <= i && first + 2 < count; first++) {
        const struct sample *three = &samples[first];
        if (well_measured(&three[0]) && three[1].tally->event_trials > 0 &&
            (first < i ? three[2].tally->event_trials > 0 : well_measured(&three[2]))) {
            bend += (slope_of(&three[1]) - slope_of(&three[0])) / (three[2].x - three[0].x);
            parabolas++;
        }
    }
    if (parabolas == 0) {
        const double step = samples[i + 1].x - samples[i].x;
        const double share = (x - samples[i].x) / step;
        return samples[i].x + power_to_db(1 + share * (db_to_power(step) - 1)) - x;
    }
    const double left = samples[i].x - x;
    const double right = samples[i + 1].x - x;
    return fmin(right, fmax(left, -2 * bend / parabolas * left * right / slope_of(&samples[i])));
}

static void linearise(const struct sample *pair, struct crossing *crossing)
{
    const double share = (crossing->at.value - pair[0].x) / (pair[1].x - pair[0].x);
    crossing->linearised = well_measured(&pair[0]) && well_measured(&pair[1]);
    for (int end = 0; end < 2; end++) {
        const struct tally *tally = pair[end].tally;
        const double weight = -(end ? share : 1 - share) / slope_of(pair);
        for (int group = 0; group < TALLY_GROUPS; group++)
            crossing->influence[group] +=
                weight * (tally->events[group] / tally_events(tally) -
                          tally->opportunities[group] / tally_opportunities(tally));
    }
}

static struct crossing cross(const struct sample *samples, size_t count, double level)
{
    struct crossing crossing = {.at = {NAN, NAN, NAN}};
    const size_t i = bracket(samples, count, BAND_VALUE, level);
    if (i == count)
        return crossing;
    const struct sample *pair = &samples[i];
    /* A point without events only bounds the rate, which must itself be under the target. */
    const bool bounded = isinf(pair[1].log_rate[BAND_VALUE]);
    const double below = pair[1].log_rate[bounded ? BAND_HIGH : BAND_VALUE];
    if (below > level)
        return crossing;

    crossing.at.value = interpolate(pair, pair[0].log_rate[BAND_VALUE], below, level);
    crossing.at.low = band_crossing(samples, count, BAND_LOW, level);
    /* Points beyond the first that is surely under the target say nothing about the crossing. */
    size_t end = i + 1;
    while (end + 1 < count && samples[end].log_rate[BAND_HIGH] > level)
        end++;
    crossing.at.high = bounded ? pair[1].x : band_crossing(samples, end + 1, BAND_HIGH, level);
    if (!bounded) {
        linearise(pair, &crossing);
        crossing.curvature_shift = curvature_shift(samples, count, i, crossing.at.value);
        crossing.at.low += fmin(crossing.curvature_shift, 0.0);
        crossing.at.high += fmax(crossing.curvature_shift, 0.0);
    }
    return crossing;
}

static bool find_crossing(const struct results *results, const struct metric *metric, double target,
                          size_t curve, double end_db, struct crossing *crossing)
{
    const struct axis *axis = &results->axes[results->noise_axis];
    struct arena arena = {0};
    size_t *order = ARENA_NEW(&arena, size_t, axis->count);
    struct sample *samples = ARENA_NEW(&arena, struct sample, axis->count);
    const bool allocated = order && samples;
    if (allocated) {
        axis_ascending(axis, order);
        size_t count = 0;
        for (size_t i = 0; i < axis->count; i++) {
            const size_t point = results_line_point(results, results->noise_axis, curve, order[i]);
            const struct estimate rate = results_rate(results, metric, point);
            if (!isnan(rate.value) && axis->numbers[order[i]] < end_db)
                samples[count++] = (struct sample){axis->numbers[order[i]],
                                                   {log(rate.value), log(rate.low), log(rate.high)},
                                                   &metric->tallies[point]};
        }
        *crossing = cross(samples, count, log(results_rate_for(results, metric, curve, target)));
    }
    arena_free(&arena);
    return allocated;
}

static struct estimate gain_between(const struct crossing *first, const struct crossing *other)
{
    const double gain = first->at.value - other->at.value;
    const struct estimate unpaired = {gain, first->at.low - other->at.high,
                                      first->at.high - other->at.low};
    if (!first->linearised || !other->linearised || isnan(unpaired.low + unpaired.high))
        return unpaired;
    double variance = 0;
    for (int group = 0; group < TALLY_GROUPS; group++)
        variance += pow(first->influence[group] - other->influence[group], 2);
    const double margin = gsl_cdf_tdist_Pinv(0.975, TALLY_GROUPS - 1) *
                          sqrt(variance * TALLY_GROUPS / (TALLY_GROUPS - 1));
    const double shift = first->curvature_shift - other->curvature_shift;
    return (struct estimate){gain, gain - margin + fmin(shift, 0.0),
                             gain + margin + fmax(shift, 0.0)};
}

bool required_find(const struct results *results, const struct metric *metric, double target,
                   size_t curve, struct required *required)
{
    const size_t baseline = baseline_curve(results, curve);
    struct crossing own;
    struct crossing first;
    if (!find_crossing(results, metric, target, curve, INFINITY, &own) ||
        !find_crossing(results, metric, target, baseline, INFINITY, &first))
        return false;
    *required = (struct required){metric, target, curve, own.at, gain_between(&first, &own)};
    if (curve == baseline && !isnan(own.at.value))
        required->gain = (struct estimate){0, 0, 0};
    return true;
}

bool required_gain(const struct results *results, const struct metric *metric, double target,
                   size_t curve, size_t other, struct estimate *gain)
{
    struct crossing ours;
    struct crossing theirs;
    if (!find_crossing(results, metric, target, curve, INFINITY, &ours) ||
        !find_crossing(results, metric, target, other, INFINITY, &theirs))
        return false;
    *gain = gain_between(&theirs, &ours);
    return true;
}

bool required_below(const struct results *results, const struct metric *metric, double target,
                    size_t curve, double end_db, struct estimate *snr)
{
    struct crossing crossing;
    if (!find_crossing(results, metric, target, curve, end_db, &crossing))
        return false;
    *snr = crossing.at;
    return true;
}

struct estimate required_bound(const struct results *results, const struct metric *metric,
                               double target, size_t curve)
{
    const struct axis *axis = &results->axes[results->noise_axis];
    const double level = results_rate_for(results, metric, curve, target);
    const struct estimate none = {NAN, NAN, NAN};
    struct estimate bound = none;
    bool starts_under = false;
    for (size_t step = 0; step < axis->count; step++) {
        const struct estimate rate = results_rate(
            results, metric, results_line_point(results, results->noise_axis, curve, step));
        if (isnan(rate.value))
            continue;
        if (rate.value > level)
            return none;
        if (rate.high <= level)
            bound.high = fmin(bound.high, axis->numbers[step]);
        if (isnan(bound.value) || axis->numbers[step] < bound.value) {
            bound.value = axis->numbers[step];
            /* As at a crossing, a point without events counts by its upper end. */
            starts_under = rate.value > 0 || rate.high <= level;
        }
    }
    return starts_under ? bound : none;
}

bool required_bend(const struct results *results, const struct metric *metric, double target,
                   size_t curve, double *bend_db)
{
    struct crossing crossing;
    if (!find_crossing(results, metric, target, curve, INFINITY, &crossing))
        return false;
    *bend_db = fabs(crossing.curvature_shift);
    return true;
}

const char *required_figure_name(const struct results *results, size_t figure)
{
    const char *noise =
        results->noise_axis == NO_AXIS ? "snr_db" : results->axes[results->noise_axis].name;
    const char *const names[REQUIRED_FIGURES] = {noise,     "ci_low",      "ci_high",
                                                 "gain_db", "gain_ci_low", "gain_ci_high"};
    return names[figure];
}

double required_figure(const struct required *required, size_t figure)
{
    const double figures[REQUIRED_FIGURES] = {required->snr.value, required->snr.low,
                                              required->snr.high,  required->gain.value,
                                              required->gain.low,  required->gain.high};
    return figures[figure];
}

static size_t curves_with_noise(const struct results *results)
{
    return results->noise_axis == NO_AXIS ? 0 : results_line_count(results, results->noise_axis);
}

size_t required_count(const struct results *results)
{
    size_t count = 0;
    for (size_t m = 0; m < results->metric_count; m++)
        count += results->metrics[m].target_count * curves_with_noise(results);
    return count;
}

struct required *required_list(const struct results *results, struct arena *arena, size_t *count)
{
    const size_t curves = curves_with_noise(results);
    *count = required_count(results);
    struct required *list = ARENA_NEW(arena, struct required, *count);
    struct required *next = list;
    for (size_t m = 0; list && m < results->metric_count; m++) {
        const struct metric *metric = &results->metrics[m];
        for (size_t i = 0; i < metric->target_count * curves; i++)
            if (!required_find(results, metric, metric->targets[i / curves], i % curves, next++))
                return NULL;
    }
    return list;
}
