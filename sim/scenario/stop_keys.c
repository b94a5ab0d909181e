#include "sim/scenario/stop_keys.h"

#include "core/units.h"

enum { DEFAULT_MIN_ERRORS = 200, DEFAULT_EFFECTIVE_ERRORS = 4000 };

#define FIELD(name) #name, .offset = offsetof(struct stop_rule, name)
const struct key stop_keys[] = {
    {FIELD(min_errors), .type = KEY_COUNT, .min = 1, .max = 1e15,
     .help = "Stop once every watched metric has this many events. 200 unless relative_error is "
             "given; with both, both must be met. Importance sampling counts effective events, and "
             "4000 of them."},
    {FIELD(relative_error), .type = KEY_REAL, .min = 1e-6, .max = 1,
     .help = "Stop once every watched metric's interval lies within this fraction of its rate."},
    {FIELD(floor), .type = KEY_REAL, .min = 1e-30, .max = 1,
     .help = "Stop waiting for a metric once its whole interval lies under this rate."},
    {FIELD(min_trials), .type = KEY_COUNT, .min = 0, .max = 1e15, .fallback = "0",
     .help = "Do not stop before this many trials."},
    {FIELD(max_trials), .type = KEY_COUNT, .min = 1, .max = 1e15, .fallback = "1000000",
     .help = "Stop after this many trials in any case. 1e8 for an automatic sweep, unless given."},
    {FIELD(trials), .type = KEY_COUNT, .min = 1, .max = 1e15,
     .help = "Run exactly this many trials, in place of the other rules."},
    {FIELD(metrics), .type = KEY_NAMES, .most = 4096,
     .help = "The metrics to watch. All rates unless given."},
    {FIELD(snr_tolerance_db), .type = KEY_REAL, .unit = "dB", .min = 0.001, .max = 3,
     .fallback = "0.1",
     .help = "An automatic sweep ends once the interval of every required SNR lies within this of "
             "its value."},
    {0},
};

bool stop_rule_validate(struct stop_rule *rule, const struct checker *checker)
{
    static const char *const adaptive[] = {"stop.min_errors", "stop.relative_error", "stop.floor",
                                           "stop.min_trials", "stop.metrics"};
    for (size_t i = 0; i < COUNT_OF(adaptive); i++)
        check_effect(checker, adaptive[i], rule->trials == KEY_UNSET && !checker->searches,
                     checker->searches
                         ? "on an automatic sweep, which stops at stop.snr_tolerance_db"
                         : "beside stop.trials");
    check_effect(checker, "stop.max_trials", rule->trials == KEY_UNSET || checker->searches,
                 "beside stop.trials");
    check_effect(checker, "stop.snr_tolerance_db", checker->searches, "without sweep.snr_db: auto");
    if (checker->searches && rule->trials != KEY_UNSET)
        check_warn(
            checker, "stop.trials",
            "an automatic sweep chooses its own numbers of trials; stop.trials only limits them");
    if (rule->trials != KEY_UNSET)
        return true;
    if (rule->min_errors == KEY_UNSET && isnan(rule->relative_error))
        rule->min_errors = checker->importance ? DEFAULT_EFFECTIVE_ERRORS : DEFAULT_MIN_ERRORS;
    return rule->min_trials <= rule->max_trials ||
           REFUSE(checker, "stop.min_trials",
                  "stop.min_trials cannot exceed stop.max_trials (%.0f)", (double)rule->max_trials);
}
