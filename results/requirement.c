#include "results/requirement.h"

#include <math.h>

#include "results/required.h"

/* A point without events has shown only that it is under its bound. */
static double shown_rate(struct estimate rate)
{
    return isnan(rate.value) ? (double)INFINITY : rate.value > 0 ? rate.value : rate.high;
}

bool requirement_judge(const struct results *results, const struct requirement *requirement,
                       struct finding *finding)
{
    const struct metric *metric = &results->metrics[requirement->metric];
    const int32_t noise = results->noise_axis;
    *finding = (struct finding){false, {NAN, NAN, NAN}, {NAN, NAN, NAN}, 0};
    double lowest_snr = INFINITY;
    for (size_t step = 0; step < results_line_length(results, noise); step++) {
        const size_t point = results_line_point(results, noise, requirement->curve, step);
        finding->worst_rate =
            fmax(finding->worst_rate, shown_rate(results_rate(results, metric, point)));
        lowest_snr =
            noise == NO_AXIS ? lowest_snr : fmin(lowest_snr, results->axes[noise].numbers[step]);
    }
    const bool always_met =
        finding->worst_rate <=
        results_rate_for(results, metric, requirement->curve, requirement->limit);
    const size_t first = results_line_point(results, noise, requirement->curve, 0);
    finding->worst_rate = metric->offset[first] + metric->scale[first] * finding->worst_rate;
    if (isnan(requirement->snr_db) || noise == NO_AXIS) {
        finding->passed = always_met;
        return true;
    }
    struct required required;
    if (!required_find(results, metric, requirement->limit, requirement->curve, &required))
        return false;
    const double at = requirement->snr_db;
    finding->worst_rate = NAN;
    finding->snr = required.snr;
    finding->margin =
        (struct estimate){at - required.snr.value, at - required.snr.high, at - required.snr.low};
    if (always_met)
        finding->margin.low = at - lowest_snr;
    finding->passed = (always_met ? finding->margin.low : finding->margin.value) >= 0;
    return true;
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
