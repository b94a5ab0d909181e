/* What the user must be told about finished results. */
#include <stdio.h>

#include "results/export.h"

/* With fewer, the largest weights may not have come yet, and the interval is too narrow. */
enum { LEAST_EFFECTIVE_EVENTS = 50 };

static void warn_at(struct text *out, const struct results *results, size_t point, int32_t skipped,
                    const char *what)
{
    struct arena arena = {0};
    struct value *place = value_new(&arena, VALUE_MAP);
    export_place(place, results, point, skipped);
    text_printf(out, "%s; first at ", what);
    if (place)
        value_write_flow(place, out);
    text_append(out, "\n");
    arena_free(&arena);
}

static void warn_of_weights(struct text *out, const struct results *results,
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
    if (count == 0)
        return;
    char what[160];
    snprintf(what, sizeof what,
             " has an effective sample size under %d at %zu point%s, where its interval may be too "
             "narrow without more trials",
             LEAST_EFFECTIVE_EVENTS, count, count == 1 ? "" : "s");
    text_append_printable(out, metric->name);
    warn_at(out, results, first, NO_AXIS, what);
}

static void warn_of_search(struct text *out, const struct results *results, enum stop_reason reason,
                           const char *what)
{
    for (size_t point = 0; results->planned && point < results->point_count; point++) {
        if (results->stopped_by[point] == reason) {
            warn_at(out, results, point, results->noise_axis, what);
            return;
        }
    }
}

void export_doubts(const struct results *results, struct text *out)
{
    if (!results_can_be_judged(results))
        return;
    for (size_t m = 0; m < results->metric_count; m++)
        warn_of_weights(out, results, &results->metrics[m]);
    warn_of_search(out, results, STOP_MAX_TRIALS,
                   "stop.max_trials ended the search before stop.snr_tolerance_db was met");
    warn_of_search(out, results, STOP_NO_CROSSING,
                   "the search found no SNR at which a curve crosses its target");
}
