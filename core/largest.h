/* The largest values of a stream, for finding a high quantile exactly in little memory. */
#pragma once

#include <math.h>
#include <stddef.h>

struct largest {
    size_t count, capacity;
    float *heap; /* the smallest of them first */
};

/* Values at or under this would be dropped. */
static inline float largest_cutoff(const struct largest *largest)
{
    return largest->count < largest->capacity ? -INFINITY : largest->heap[0];
}

void largest_add(struct largest *largest, float value);

/* The rank-th largest, counted from 1; NaN if there are fewer. Drops all that are smaller. */
float largest_at_rank(struct largest *largest, size_t rank);
