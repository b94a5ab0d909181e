/* Finding a user's words among the variants and the axes, and the baseline that they choose. */
#pragma once

#include "core/value.h"
#include "results/results.h"

/* Dimension 0 is the variants, and the axes follow. */
static inline const struct axis *results_dimension(const struct results *results, size_t dimension)
{
    return dimension ? &results->axes[dimension - 1] : &results->variants;
}

static inline size_t results_step_in(const struct results *results, size_t point, size_t dimension)
{
    return dimension ? results_step_of(results, point, dimension - 1)
                     : results_variant_of(results, point);
}

static inline bool results_is_noise(const struct results *results, size_t dimension)
{
    return dimension > 0 && (int32_t)dimension - 1 == results->noise_axis;
}

/* The step with that label or number. `key` starts the message, and may be empty. */
bool axis_find(const struct axis *axis, const char *label, const char *key, size_t *step,
               struct error *error);

/* The same for a value of a scenario. */
bool axis_find_value(const struct axis *axis, const struct value *value, const char *key,
                     size_t *step, struct error *error);

/* Records that `key` names no dimension, and is false. */
bool results_refuse_axis(const struct results *results, const char *key, const char *name,
                         struct error *error);

/* The curve that holds a point. */
size_t results_curve_of(const struct results *results, size_t point);

/* From the key `baseline`: a variant's name, a map of dimensions to values, or NULL for the
 * default. */
bool baseline_choose(struct results *results, const struct value *given, struct error *error);

/* The step at which the baseline holds a dimension, or -1 where it follows the curve. */
int32_t baseline_step(const struct results *results, size_t dimension);

/* The curve against which a curve's gain is measured. */
size_t baseline_curve(const struct results *results, size_t curve);
