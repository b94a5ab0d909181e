/* Whether results meet the requirements that their scenario states. */
#pragma once

#include "results/results.h"

struct finding {
    bool passed;
    struct estimate snr;    /* at which the curve meets the limit */
    struct estimate margin; /* in dB; only `low` is known if the lowest SNR meets the limit */
    double worst_rate;      /* for a requirement without an SNR */
    bool out_of_reach;      /* failed because the sweep says nothing about that SNR */
};

/* False if memory ran out. */
bool requirement_judge(const struct results *results, const struct requirement *requirement,
                       struct finding *finding);

/* How many are not met. One that cannot be judged counts as not met. */
size_t requirements_failed(const struct results *results);
