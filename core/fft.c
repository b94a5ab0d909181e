#include "core/fft.h"

#include <fftw3.h>

static void destroy(void *plan)
{
    fftwf_destroy_plan(plan);
}

struct fft *fft_create(uint32_t size, enum fft_direction direction, struct arena *arena)
{
    float complex *in = ARENA_NEW(arena, float complex, size);
    float complex *out = ARENA_NEW(arena, float complex, size);
    if (arena->counting) /* planning is slow, and this transform will never run */
        return out ? (struct fft *)in : NULL;
    fftwf_plan plan =
        in && out ? fftwf_plan_dft_1d((int)size, in, out, direction, FFTW_ESTIMATE) : NULL;
    arena->failed |= !plan;
    return plan && arena_defer(arena, destroy, plan) ? (struct fft *)plan : NULL;
}

void fft_run(struct fft *fft, float complex *in, float complex *out)
{
    fftwf_execute_dft((fftwf_plan)fft, in, out);
}
