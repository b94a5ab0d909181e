#include "phy/arrays.h"

#include <math.h>
#include <string.h>

const char *const array_group_names[] = {"observed", "genie", "truth", "decided", "answer"};

size_t array_element_bytes(enum array_type type)
{
    static const size_t bytes[] = {[ARRAY_COMPLEX] = sizeof(float complex),
                                   [ARRAY_REAL] = sizeof(float),
                                   [ARRAY_BIT] = sizeof(uint8_t),
                                   [ARRAY_INTEGER] = sizeof(int32_t)};
    return bytes[type];
}

struct array *trial_find(const struct trial_arrays *trials, const char *name, bool answer)
{
    for (size_t i = 0; i < trials->array_count; i++) {
        const struct array_info *info = trials->arrays[i].info;
        if ((info->group == ARRAY_ANSWER) == answer && strcmp(info->name, name) == 0)
            return &trials->arrays[i];
    }
    return NULL;
}

const void *trial_input(const struct trial_arrays *trials, const char *name)
{
    const struct array *array = trial_find(trials, name, false);
    return array ? array_data(array, trials->first) : NULL;
}

void *trial_answer(struct trial_arrays *trials, const char *name)
{
    struct array *array = trial_find(trials, name, true);
    if (!array)
        return NULL;
    array->given = true;
    return array_data(array, trials->first);
}

size_t trial_extent(const struct trial_arrays *trials, const char *dimension)
{
    for (size_t i = 0; i < trials->array_count; i++)
        for (size_t d = 0; d < trials->arrays[i].rank; d++)
            if (strcmp(trials->arrays[i].info->dimensions[d], dimension) == 0)
                return trials->arrays[i].shape[d];
    return 0;
}

double trial_option(const struct trial_arrays *trials, const char *name)
{
    const struct value *option = value_get(trials->options, name);
    return option && option->kind == VALUE_REAL ? option->real : (double)NAN;
}
