/* The plan of a figure: its kind, its views of the studies, and what its panels show. */
#pragma once

#include "plots/curves.h"
#include "plots/kinds.h"

struct drawing {
    const struct curve_request *request;
    struct plot_settings *settings;
    struct view *views; /* [study] */
    size_t line_count;  /* of all of them */
    size_t subject_count;
    struct subject subjects[FIGURE_MOST_PANELS];
    struct arena *arena;
    struct error *error;
};

/* From its request, arena and error. It needs no trial. */
bool drawing_plan(struct drawing *drawing);

/* Records that a logarithmic scale cannot start there, and is false. */
bool drawing_refuse_start(const struct drawing *drawing, const char *scale, double start);

static inline const char *noise_name(const struct results *results)
{
    return results->noise_axis == NO_AXIS ? "" : results->axes[results->noise_axis].name;
}
