/* One study as a figure sees it: which axes run along the page, which tell its lines apart, which
 * of their values are selected, and what each is called. */
#pragma once

#include "plots/figure.h"
#include "plots/settings.h"
#include "results/results.h"

/* The variants, or an axis of the sweep. */
struct factor {
    const struct axis *axis;
    size_t stride; /* between the points of two neighbouring steps */
    size_t count;
    size_t *steps;     /* the selected ones, by rising number */
    bool splits_lines; /* it is neither along the page nor used up by a required SNR */
};

struct view {
    const struct results *results;
    const struct plot_settings *settings;
    enum plot_kind kind; /* never PLOT_AUTO */
    bool shows_required; /* its values are required SNRs, or their differences */
    size_t factor_count;
    struct factor factors[1 + RESULTS_MOST_AXES];
    const struct factor *x, *y; /* y only on a heat map */
    struct arena *arena;
};

/* `is_strict` refuses a selection of something that these results lack. */
bool view_init(struct view *view, const struct results *results,
               const struct plot_settings *settings, bool is_strict, struct arena *arena,
               struct error *error);

/* A label of nothing is no error, since a --set may have removed what it names. */
bool view_uses_labels(struct view *view, struct error *doubt);

/* A line is one choice for each factor that splits lines. */
size_t view_line_count(const struct view *view);

/* The line's place among the selected steps of such a factor. */
size_t view_place(const struct view *view, size_t line, const struct factor *factor);

/* The point of a line at a place along x, and along y if there is one. */
size_t view_point(const struct view *view, size_t line, size_t x, size_t y);

/* Where a selected step lies on its scale: its number, or its place among names. */
double factor_position(const struct factor *factor, size_t place);

/* With its label and ticks, but without a range. */
struct scale view_scale(const struct view *view, const struct factor *factor,
                        const struct scale_settings *settings);

/* None of these is NULL. "Timing offset 0.5 µs", or "16QAM". */
const char *view_step_words(const struct view *view, const struct factor *factor, size_t step);

/* What sets a line apart: the factors with several values, but for `skipped`. May be empty. */
const char *view_line_words(const struct view *view, size_t line, const struct factor *skipped);

/* The variant and the axes' values at a point, as sentences that each end in a blank. */
const char *view_point_words(const struct view *view, size_t point, bool with_noise);

const char *view_metric_words(const struct view *view, const struct metric *metric);

/* "SNR (dB) at bit error rate 10^-3", or "Gain (dB) at ...". */
const char *view_required_words(const struct view *view, const struct metric *metric,
                                double target);
