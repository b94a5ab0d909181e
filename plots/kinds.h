/* The panels of each kind of figure. */
#pragma once

#include "plots/view.h"
#include "results/required.h"

/* What one panel shows: a metric, or with a target its required SNR. */
struct subject {
    const char *metric;
    double target; /* or NaN */
};

/* A panel with every line of every view. `names` label the studies, and may be NULL for one. The
 * first view's arena tells of a failure. */
void add_lines(struct figure *figure, const struct view *views, size_t view_count,
               const char *const *names, struct subject subject);

/* Once the ranges are set: widens each line that later ones would hide. */
void reveal_coincident(struct panel *panel);

/* A panel for one of the view's lines. */
void add_heatmap(struct figure *figure, const struct view *view, size_t line,
                 struct subject subject);

/* The metric's value at a point, or the required SNR or the gain of the point's curve. */
struct estimate subject_at(const struct view *view, const struct metric *metric, double target,
                           size_t point);

/* Rates are drawn on a logarithmic scale unless the user chooses. */
bool subject_is_logarithmic(const struct view *view, const struct metric *metric,
                            enum plot_scale chosen);
