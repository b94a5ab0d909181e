/* What the user must be told about finished results. */
#include "results/export.h"
#include "results/requirement.h"
#include "sim/cli/commands.h"

/* With fewer, the largest weights may not have come yet, and the interval is too narrow. */
enum { LEAST_EFFECTIVE_EVENTS = 50 };

static void warn_at(struct invocation *call, const struct results *results, size_t point,
                    int32_t skipped, const char *what)
{
    struct value *place = value_new(&call->arena, VALUE_MAP);
    export_place(place, results, point, skipped);
    struct text message = {0};
    text_printf(&message, "%s; first at ", what ? what : "");
    if (place)
        value_write_flow(place, &message);
    print_message("warning: ", text_string(&message));
    text_free(&message);
}

static void warn_of_weights(struct invocation *call, const struct results *results,
                            const struct metric *metric)
{
    size_t count = 0;
    size_t first = 0;
    for (size_t point = results->point_count; point-- > 0;) {
        if (results->weighted[point] && results_rate(results, metric, point).value > 0 &&
            tally_effective_events(&metric->tallies[point]) < LEAST_EFFECTIVE_EVENTS) {
            count++;
            first = point;
        }
    }
    if (count > 0)
        warn_at(call, results, first, NO_AXIS,
                arena_printf(&call->arena,
                             "%s has an effective sample size under %d at %zu point%s, where its "
                             "interval may be too narrow without more trials",
                             metric->name, LEAST_EFFECTIVE_EVENTS, count, count == 1 ? "" : "s"));
}

static void warn_of_search(struct invocation *call, const struct results *results,
                           enum stop_reason reason, const char *what)
{
    for (size_t point = 0; results->planned && point < results->point_count; point++) {
        if (results->stopped_by[point] == reason) {
            warn_at(call, results, point, results->noise_axis, what);
            return;
        }
    }
}

bool judge_results(struct invocation *call, const struct results *results)
{
    /* One shard has too few trials to be judged. */
    if (!results_complete(results) ||
        (results->shard.count > 1 && results->shard.index != SHARDS_MERGED))
        return true;
    for (size_t m = 0; m < results->metric_count; m++)
        warn_of_weights(call, results, &results->metrics[m]);
    warn_of_search(call, results, STOP_MAX_TRIALS,
                   "stop.max_trials ended the search before stop.snr_tolerance_db was met");
    warn_of_search(call, results, STOP_NO_CROSSING,
                   "the search found no SNR at which a curve crosses its target");
    const size_t failed = requirements_failed(results);
    return failed == 0 || FAIL(&call->error, ERROR_RUNTIME, "%zu of %zu requirements failed",
                               failed, results->requirement_count);
}
