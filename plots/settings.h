/* The section `plot` of a scenario. A key that is not given leaves a zero, a NaN or a negative
 * number, so a struct of zeros draws the default figure too. */
#pragma once

#include "core/lists.h"
#include "core/value.h"
#include "plots/page.h"

enum plot_kind { PLOT_AUTO, PLOT_CURVES, PLOT_REQUIRED, PLOT_GAIN, PLOT_HEATMAP };
enum plot_scale { SCALE_AUTO, SCALE_LINEAR, SCALE_LOG };

struct scale_settings {
    const char *label;
    struct number_list range;
    enum plot_scale scale;
};

struct plot_settings {
    enum plot_kind kind;
    struct name_list metrics;
    const char *x, *y, *colour_by;       /* names of axes */
    const struct value *select, *labels; /* maps, or NULL */
    struct scale_settings x_scale, y_scale, colour_scale;
    struct page page;
    bool chose_metrics; /* the stored scenario did, and the results mark them */
};
