#include "core/fft.h"

#include <fftw3.h>
#include <pthread.h>

/* FFTW plans for one thread at a time, and a host may run several studies at once. */
static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

static void destroy(void *plan)
{
    pthread_mutex_lock(&planner);
    fftwf_destroy_plan(plan);
    pthread_mutex_unlock(&planner);
}

struct fft *fft_create(uint32_t size, enum fft_direction direction, struct arena *arena)
{
    float complex *in = ARENA_NEW(arena, float complex, size);
    float complex *out = ARENA_NEW(arena, float complex, size);
    if (arena->counting) /* planning is slow, and this transform will never run */
        return out ? (struct fft *)in : NULL;
    pthread_mutex_lock(&planner);
    fftwf_plan plan =
        in && out ? fftwf_plan_dft_1d((int)size, in, out, direction, FFTW_ESTIMATE) : NULL;
    pthread_mutex_unlock(&planner);
    arena->failed |= !plan;
    return plan && arena_defer(arena, destroy, plan) ? (struct fft *)plan : NULL;
}

void fft_run(struct fft *fft, float complex *in, float complex *out)
{
    fftwf_execute_dft((fftwf_plan)fft, in, out);
}
