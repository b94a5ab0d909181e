#include "sim/engine/stop.h"

#include <string.h>

#include "core/units.h"

uint64_t stop_rule_limit(const struct stop_rule *rule)
{
    return (uint64_t)(rule->trials != KEY_UNSET ? rule->trials : rule->max_trials);
}

struct stop_rule stop_rule_share(const struct stop_rule *rule, struct shard shard,
                                 uint64_t block_trials)
{
    struct stop_rule share = *rule;
    int64_t *const counts[] = {&share.trials, &share.min_trials, &share.max_trials};
    for (size_t i = 0; shard.count > 1 && i < COUNT_OF(counts); i++)
        if (*counts[i] != KEY_UNSET)
            *counts[i] = (int64_t)shard_share(shard, block_trials, (uint64_t)*counts[i]);
    return share;
}

static bool same_or_unset(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

bool stop_rules_equal(const struct stop_rule *a, const struct stop_rule *b)
{
    if (a->trials != KEY_UNSET || b->trials != KEY_UNSET)
        return a->trials == b->trials;
    bool equal = a->min_errors == b->min_errors && a->min_trials == b->min_trials &&
                 a->max_trials == b->max_trials && a->snr_tolerance_db == b->snr_tolerance_db &&
                 same_or_unset(a->relative_error, b->relative_error) &&
                 same_or_unset(a->floor, b->floor) && a->metrics.count == b->metrics.count;
    for (size_t i = 0; equal && i < a->metrics.count; i++)
        equal = strcmp(a->metrics.names[i], b->metrics.names[i]) == 0;
    return equal;
}

/* Progress is 1 or more exactly when the metric needs no more trials. */
static struct verdict judge_metric(const struct stop_rule *rule, const struct results *results,
                                   const struct metric *metric, size_t point, bool rough)
{
    struct tally scaled;
    const struct tally *tally = &metric->tallies[point];
    if (results->shard.count > 1) {
        scaled = *tally;
        tally_scale(&scaled, results->shard.count);
        tally = &scaled;
    }
    const bool weighted = results->weighted[point];
    struct verdict verdict = {STOP_MIN_ERRORS, INFINITY};
    if (rule->min_errors != KEY_UNSET)
        verdict.progress = (weighted ? tally_effective_events(tally) : tally_events(tally)) /
                           (double)rule->min_errors;
    if (isnan(rule->relative_error) && isnan(rule->floor))
        return verdict;

    const struct estimate rate =
        estimate_rate(tally, (struct rate_kind){metric->burst_limit[point], weighted, rough});
    if (!isnan(rule->relative_error)) {
        const struct estimate own = metric_value(metric, point, rate);
        const double margin = fmax(own.high - own.value, own.value - own.low);
        const double progress =
            own.value > 0 ? pow(rule->relative_error * own.value / margin, 2) : 0;
        if (progress < verdict.progress)
            verdict = (struct verdict){STOP_RELATIVE_ERROR, progress};
    }
    /* The floor ends the wait for events, so for a mean it applies to their rate. */
    if (verdict.progress < 1 && rate.value < rule->floor &&
        rule->floor / rate.high > verdict.progress)
        verdict = (struct verdict){STOP_FLOOR, rule->floor / rate.high};
    return verdict;
}

static struct verdict judge(const struct stop_rule *rule, const struct results *results,
                            const struct metric *const *watched, size_t watched_count, size_t point,
                            bool rough)
{
    const double trials = (double)results->trials[point];
    const double share_of_limit =
        stop_rule_limit(rule) > 0 ? trials / (double)stop_rule_limit(rule) : 1;
    if (rule->trials != KEY_UNSET)
        return (struct verdict){share_of_limit >= 1 ? STOP_TRIALS : STOP_UNFINISHED,
                                share_of_limit};

    struct verdict slowest = {STOP_MIN_ERRORS, watched_count ? (double)INFINITY : 0.0};
    bool floored = false;
    for (size_t i = 0; i < watched_count; i++) {
        const struct verdict verdict = judge_metric(rule, results, watched[i], point, rough);
        floored |= verdict.reason == STOP_FLOOR;
        if (verdict.progress < slowest.progress)
            slowest = verdict;
    }
    if (rule->min_trials > 0)
        slowest.progress = fmin(slowest.progress, trials / (double)rule->min_trials);
    if (slowest.progress >= 1)
        return (struct verdict){floored ? STOP_FLOOR : slowest.reason, 1};
    return (struct verdict){share_of_limit >= 1 ? STOP_MAX_TRIALS : STOP_UNFINISHED,
                            fmax(slowest.progress, share_of_limit)};
}

/* This runs after every block, so true intervals are found only when rough ones would stop it. */
struct verdict stop_rule_judge(const struct stop_rule *rule, const struct results *results,
                               const struct metric *const *watched, size_t watched_count,
                               size_t point)
{
    const struct verdict hopeful = judge(rule, results, watched, watched_count, point, true);
    return hopeful.reason == STOP_UNFINISHED
               ? hopeful
               : judge(rule, results, watched, watched_count, point, false);
}
