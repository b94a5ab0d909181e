/* The figure of a study's results: one panel for each metric. */
#pragma once

#include "plots/figure.h"
#include "results/results.h"

struct curve_request {
    size_t study_count;
    const struct results *studies;
    const char *const *study_names; /* label the curves when there are several studies */
    size_t metric_count;            /* 0 for those that the scenarios chose */
    const char *const *metrics;
};

struct figure *curves_figure(const struct curve_request *request, struct arena *arena,
                             struct error *error);
