/* Finds the point that a variant's name and some AXIS=VALUE stand for. */
#include <stdio.h>

#include "results/axis.h"
#include "sim/api/handles.h"

static bool read_level(const char *place, const char *value, double *level, struct error *error)
{
    return (parse_real(value, level) && *level >= -100 && *level <= 150) ||
           FAIL(error, ERROR_INPUT, "--at %s: expected a number from -100 to 150 dB", place);
}

static bool read_place(const struct results *results, const char *place,
                       size_t steps[RESULTS_MOST_AXES], double *level, struct error *error)
{
    const size_t length = strcspn(place, "=");
    char name[KEY_LONGEST_PATH];
    snprintf(name, sizeof name, "%.*s", (int)length, place);
    const int32_t axis = place[length] ? results_axis(results, name) : NO_AXIS;
    if (level && place[length] && axis == results->noise_axis &&
        (axis != NO_AXIS || strcmp(name, "snr_db") == 0))
        return read_level(place, place + length + 1, level, error);
    return axis != NO_AXIS
               ? axis_find(&results->axes[axis], place + length + 1, "", &steps[axis], error)
               : FAIL(
                     error, ERROR_INPUT,
                     "--at %s: expected an axis of the sweep and one of its values, as in snr_db=0",
                     place);
}

bool api_choose_point(const struct results *results, const char *variant, const char *const *at,
                      size_t *curve, size_t *step, double *level, struct error *error)
{
    size_t steps[RESULTS_MOST_AXES] = {0};
    for (; at && *at; at++)
        if (!read_place(results, *at, steps, level, error))
            return false;
    *curve = *step = 0;
    if (variant && !axis_find(&results->variants, variant, "", curve, error))
        return false;
    for (size_t axis = 0; axis < results->axis_count; axis++) {
        if ((int32_t)axis == results->noise_axis)
            *step = steps[axis];
        else
            *curve = *curve * results->axes[axis].count + steps[axis];
    }
    return true;
}
