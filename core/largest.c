#include "core/largest.h"

static void replace_smallest(struct largest *largest, float value)
{
    size_t place = 0;
    for (size_t child = 1; child < largest->count; place = child, child = 2 * child + 1) {
        child += child + 1 < largest->count && largest->heap[child + 1] < largest->heap[child];
        if (largest->heap[child] >= value)
            break;
        largest->heap[place] = largest->heap[child];
    }
    largest->heap[place] = value;
}

void largest_add(struct largest *largest, float value)
{
    if (largest->count == largest->capacity) {
        if (value > largest->heap[0])
            replace_smallest(largest, value);
        return;
    }
    size_t place = largest->count++;
    for (; place > 0 && largest->heap[(place - 1) / 2] > value; place = (place - 1) / 2)
        largest->heap[place] = largest->heap[(place - 1) / 2];
    largest->heap[place] = value;
}

float largest_at_rank(struct largest *largest, size_t rank)
{
    if (rank == 0 || rank > largest->count)
        return NAN;
    while (largest->count > rank) {
        largest->count--;
        replace_smallest(largest, largest->heap[largest->count]);
    }
    return largest->heap[0];
}
