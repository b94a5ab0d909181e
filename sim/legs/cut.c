#include "sim/legs/cut.h"

#include <string.h>

void cut_fill_noise_variance(const struct cut_view *view, struct array_writer *out)
{
    for (size_t trial = 0; trial < view->cut->trials; trial++)
        ((float *)out->array->data)[trial] = view->noise_amplitude * view->noise_amplitude;
}

static struct array shape_of(const struct array_info *info, const struct dimension *dimensions)
{
    struct array array = {info, .size = 1};
    for (; array.rank < ARRAY_MOST_DIMENSIONS && info->dimensions[array.rank]; array.rank++) {
        for (size_t d = 0; d < CUT_MOST_DIMENSIONS && dimensions[d].name; d++)
            if (strcmp(dimensions[d].name, info->dimensions[array.rank]) == 0)
                array.shape[array.rank] = dimensions[d].length;
        array.size *= array.shape[array.rank];
    }
    return array;
}

bool cut_allocate(const struct cut *cut, const void *plan, array_filter *wanted,
                  const void *context, struct trial_arrays *trials, struct arena *arena)
{
    struct dimension dimensions[CUT_MOST_DIMENSIONS] = {0};
    cut->measure(plan, dimensions);
    size_t most = 0;
    while (cut->arrays[most].info.name)
        most++;
    *trials =
        (struct trial_arrays){.count = cut->trials, .arrays = ARENA_NEW(arena, struct array, most)};
    for (size_t i = 0; trials->arrays && i < most; i++) {
        struct array array = shape_of(&cut->arrays[i].info, dimensions);
        if (array.size == 0 || !wanted(array.info, context))
            continue;
        array.data =
            arena_array(arena, cut->trials * array.size, array_element_bytes(array.info->type));
        trials->arrays[trials->array_count++] = array;
    }
    return !arena->failed;
}

void cut_fill(const struct cut_view *view, const struct trial_arrays *trials)
{
    for (size_t i = 0; i < trials->array_count; i++) {
        const struct array_source *source = (const struct array_source *)trials->arrays[i].info;
        if (source->fill)
            source->fill(view, &(struct array_writer){&trials->arrays[i]});
    }
}

static bool has_name(const struct array_info *info, const void *name)
{
    return info->group != ARRAY_ANSWER && strcmp(info->name, name) == 0;
}

const struct array *cut_take(const struct cut_view *view, const char *name, struct arena *arena)
{
    struct trial_arrays trials;
    if (!cut_allocate(view->cut, view->plan, has_name, name, &trials, arena))
        return NULL;
    cut_fill(view, &trials);
    return trial_find(&trials, name, false);
}

/* `index` counts the parts of that depth, over all trials. */
static void add_part(struct value *parent, const char *key, const struct array *array, size_t depth,
                     size_t index)
{
    if (depth < array->rank) {
        struct value *list = value_add(parent, key, VALUE_LIST);
        for (size_t i = 0; i < array->shape[depth]; i++)
            add_part(list, NULL, array, depth + 1, index * array->shape[depth] + i);
    } else if (array->info->type == ARRAY_COMPLEX) {
        value_add_complex(parent, key, ((const float complex *)array->data)[index]);
    } else if (array->info->type == ARRAY_REAL) {
        value_add_float(parent, key, ((const float *)array->data)[index]);
    } else if (array->info->type == ARRAY_BIT) {
        value_add_bool(parent, key, ((const uint8_t *)array->data)[index] != 0);
    } else {
        value_add_integer(parent, key, ((const int32_t *)array->data)[index]);
    }
}

void trace_array(struct value *parent, const char *key, const struct array *array, size_t trial,
                 size_t depth, const size_t *indices)
{
    if (!array)
        return;
    size_t index = trial;
    for (size_t d = 0; d < depth; d++)
        index = index * array->shape[d] + indices[d];
    add_part(parent, key, array, depth, index);
}
