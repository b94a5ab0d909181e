/* Copying one lane of a batch into a trace. */
#pragma once

#include "core/value.h"
#include "sim/legs/batch_lanes.h"

/* Appends values[0 .. count - 1] to a list, each as [re, im]. */
static inline void trace_append(struct value *list, const vcomplex *values, size_t count,
                                uint32_t lane)
{
    for (size_t i = 0; i < count; i++)
        value_add_complex(list, NULL, vc_lane(values[i], lane));
}

/* values[row][column] as a list of lists. */
static inline void trace_matrix(struct value *parent, const char *key, const vcomplex *values,
                                size_t rows, size_t columns, uint32_t lane)
{
    struct value *matrix = value_add(parent, key, VALUE_LIST);
    for (size_t row = 0; row < rows; row++)
        trace_append(value_add(matrix, NULL, VALUE_LIST), &values[row * columns], columns, lane);
}

/* The low `count` bits of a label as text, bit 0 first. */
static inline void trace_bits(struct text *out, uint32_t label, uint32_t count)
{
    for (uint32_t bit = 0; bit < count; bit++)
        text_append(out, label >> bit & 1U ? "1" : "0");
}

/* Adds the text to a map and frees it. */
static inline void trace_text(struct value *parent, const char *key, struct text *text)
{
    if (parent)
        value_add_text(parent, key, text_finish(text, parent->arena));
    text_free(text);
}

static inline void trace_label(struct value *parent, const char *key, uint32_t label,
                               uint32_t count)
{
    struct text text = {0};
    trace_bits(&text, label, count);
    trace_text(parent, key, &text);
}

/* The bits of the trial at that place in its pair. */
static inline void trace_slices(struct value *parent, const char *key, const slice *bits,
                                size_t count, uint32_t place)
{
    struct text text = {0};
    for (size_t i = 0; i < count; i++)
        trace_bits(&text, bits[i] >> place, 1);
    trace_text(parent, key, &text);
}
