/* The `compare` and `sweep` sections: the dimensions of a study. */
#pragma once

#include "results/results.h"
#include "sim/scenario/document.h"

enum { MOST_AXIS_VALUES = 2000, MOST_VARIANTS = 256, MOST_CURVES = 10000 };

struct dimensions {
    struct value *variants; /* name -> map of dotted path -> value */
    struct value *sweep;    /* dotted path -> list of values */
};

/* Also fills the results' variants, axes, noise_axis and snr_definition. */
bool dimensions_load(const struct document *document, struct arena *arena,
                     struct dimensions *dimensions, struct results *results, struct error *error);

/* Applies a point's variant and its value on every axis but the noise axis. */
bool dimensions_apply(const struct dimensions *dimensions, const struct results *results,
                      size_t point, const struct key *keys, struct value *tree,
                      struct error *error);
