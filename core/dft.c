#include "core/dft.h"

#include "core/units.h"

bool dft_plan_init(struct dft_plan *plan, uint32_t size, enum fft_direction direction,
                   struct arena *arena)
{
    *plan = (struct dft_plan){size, direction, ARENA_NEW(arena, float complex, size)};
    for (uint32_t i = 0; plan->roots && !arena->counting && i < size; i++)
        plan->roots[i] = (float complex)phasor((double)direction * i / size);
    return plan->roots != NULL;
}
