#include "results/requirement.h"

#include <math.h>

#include "results/required.h"

/* A point without events has shown only that it is under its bound. */
static double shown_rate(struct estimate rate)
{
    return isnan(rate.value) ? (double)INFINITY : rate.value > 0 ? rate.value : rate.high;
}

static void judge_everywhere(const struct results *results, const struct requirement *requirement,
                             double limit, struct finding *finding)
{
    const struct metric *metric = &results->metrics[requirement->metric];
    const int32_t noise = results->noise_axis;
    double worst = 0;
    for (size_t step = 0; step < results_line_length(results, noise); step++) {
        const size_t point = results_line_point(results, noise, requirement->curve, step);
        worst = fmax(worst, shown_rate(results_rate(results, metric, point)));
    }
    const size_t first = results_line_point(results, noise, requirement->curve, 0);
    finding->passed = isfinite(worst) && worst <= limit;
    finding->worst_rate = metric->offset[first] + metric->scale[first] * worst;
}

struct sample {
    double snr_db, shown;
    struct estimate rate;
};

/* The points that had any opportunity, by rising SNR. NULL if memory ran out. */
static struct sample *samples_of(const struct results *results,
                                 const struct requirement *requirement, struct arena *arena,
                                 size_t *count)
{
    const struct axis *axis = &results->axes[results->noise_axis];
    size_t *order = ARENA_NEW(arena, size_t, axis->count);
    struct sample *samples = ARENA_NEW(arena, struct sample, axis->count);
    if (!order || !samples)
        return NULL;
    axis_ascending(axis, order);
    *count = 0;
    for (size_t i = 0; i < axis->count; i++) {
        const struct estimate rate = results_rate(
            results, &results->metrics[requirement->metric],
            results_line_point(results, results->noise_axis, requirement->curve, order[i]));
        if (isnan(rate.value))
            continue;
        /* A loose bound is no sign that the rate has risen. */
        const double shown = rate.value == 0 && *count > 0
                                 ? fmin(rate.high, samples[*count - 1].shown)
                                 : shown_rate(rate);
        samples[(*count)++] = (struct sample){axis->numbers[order[i]], shown, rate};
    }
    return samples;
}

/* Surely lower at its end than at its start, and nowhere surely rising. */
static bool falls(const struct sample *samples, size_t count)
{
    double least_high = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (samples[i].rate.low > least_high)
            return false;
        least_high = fmin(least_high, samples[i].rate.high);
    }
    return least_high < samples[0].rate.low;
}

/* Straight in the logarithm between points, as crossings are. NaN where the sweep cannot tell. */
static double rate_at_snr(const struct sample *samples, size_t count, double snr_db)
{
    if (count == 0 || snr_db < samples[0].snr_db)
        return NAN;
    size_t i = 0;
    while (i + 1 < count && samples[i + 1].snr_db <= snr_db)
        i++;
    const struct sample *left = &samples[i];
    if (snr_db == left->snr_db)
        return left->shown;
    if (i + 1 == count)
        return falls(samples, count) ? left->shown : (double)NAN;
    const double share = (snr_db - left->snr_db) / (left[1].snr_db - left->snr_db);
    return left->shown * pow(left[1].shown / left->shown, share);
}

static bool judge_at_snr(const struct results *results, const struct requirement *requirement,
                         double limit, struct arena *arena, struct finding *finding)
{
    size_t count = 0;
    const struct sample *samples = samples_of(results, requirement, arena, &count);
    if (!samples)
        return false;
    const double at = requirement->snr_db;
    const double rate = rate_at_snr(samples, count, at);
    finding->passed = rate <= limit;
    finding->out_of_reach = isnan(rate);
    if (count == 0 || (finding->out_of_reach && at > samples[0].snr_db))
        return true;

    /* The margin of a pass belongs to the stretch that holds the SNR, whatever follows it. */
    double end_db = INFINITY;
    bool met_from_start = true;
    for (size_t i = 0; i < count && isinf(end_db); i++) {
        if (finding->passed && samples[i].snr_db > at && samples[i].shown > limit)
            end_db = samples[i].snr_db;
        else
            met_from_start &= samples[i].shown <= limit;
    }
    if (!required_below(results, &results->metrics[requirement->metric], requirement->limit,
                        requirement->curve, end_db, &finding->snr))
        return false;
    finding->margin =
        (struct estimate){at - finding->snr.value, at - finding->snr.high, at - finding->snr.low};
    if (met_from_start)
        finding->margin.low = at - samples[0].snr_db;
    return true;
}

bool requirement_judge(const struct results *results, const struct requirement *requirement,
                       struct finding *finding)
{
    const double limit = results_rate_for(results, &results->metrics[requirement->metric],
                                          requirement->curve, requirement->limit);
    *finding = (struct finding){false, {NAN, NAN, NAN}, {NAN, NAN, NAN}, NAN, false};
    if (isnan(requirement->snr_db) || results->noise_axis == NO_AXIS) {
        judge_everywhere(results, requirement, limit, finding);
        return true;
    }
    struct arena arena = {0};
    const bool judged = judge_at_snr(results, requirement, limit, &arena, finding);
    arena_free(&arena);
    return judged;
}

size_t requirements_failed(const struct results *results)
{
    size_t failed = 0;
    for (size_t i = 0; i < results->requirement_count; i++) {
        struct finding finding;
        failed +=
            !requirement_judge(results, &results->requirements[i], &finding) || !finding.passed;
    }
    return failed;
}
