#include "core/iq_arrays.h"

#include "core/isa.h"

struct iq_arrays iq_new(struct arena *arena, size_t count)
{
    return (struct iq_arrays){ARENA_NEW(arena, float, count + MOST_LANES),
                              ARENA_NEW(arena, float, count + MOST_LANES)};
}

double iq_energy(struct iq_arrays numbers, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += numbers.re[i] * numbers.re[i] + numbers.im[i] * numbers.im[i];
    return sum;
}

/* `size` is a power of two. */
static uint32_t bin_of(uint32_t carrier, uint32_t count, uint32_t size)
{
    return (carrier + size - count / 2) & (size - 1);
}

void iq_to_bins(struct iq_arrays carriers, uint32_t count, float complex *bins, uint32_t size)
{
    for (uint32_t k = 0; k < count; k++)
        bins[bin_of(k, count, size)] = iq_get(carriers, k);
}

void iq_from_bins(const float complex *bins, uint32_t size, float scale, struct iq_arrays carriers,
                  uint32_t count)
{
    for (uint32_t k = 0; k < count; k++)
        iq_set(carriers, k, scale * bins[bin_of(k, count, size)]);
}
