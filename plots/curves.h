/* The figure of a study's results, of whichever kind. */
#pragma once

#include "plots/columns.h"
#include "plots/figure.h"
#include "plots/settings.h"

struct curve_request {
    size_t study_count;
    const struct results *studies;
    const char *const *study_names; /* label the curves when there are several studies */
    size_t metric_count;            /* 0 for those that the scenarios chose */
    const char *const *metrics;
    size_t table_count;
    const struct csv *tables; /* of the user's own points */
    const char *const *table_names;
    size_t choice_count;
    struct column_choice *choices;
    struct text *notes;                   /* or NULL: see struct overlay_target */
    const struct plot_settings *settings; /* or NULL for the defaults; their metrics are not read */
};

/* Whether the studies fit one figure, which is known before they have run. */
bool curves_check(const struct curve_request *request, struct error *error);

struct figure *curves_figure(const struct curve_request *request, struct arena *arena,
                             struct error *error);
