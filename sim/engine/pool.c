#include "sim/engine/pool.h"

#include <omp.h>

#include "core/clock.h"

bool pool_init(struct pool *pool, const struct study *study, struct curve_task task,
               const struct engine_options *options, struct arena *arena, struct error *error)
{
    *pool = (struct pool){.threads = options->threads,
                          .workers = ARENA_NEW(arena, struct worker *, (size_t)options->threads),
                          .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!pool->workers)
        return FAIL_MEMORY(error);
    if (!plan_curve(study, task, options, arena, &pool->curve, error))
        return false;
    for (int32_t thread = 0; thread < pool->threads && !engine_interrupted(options); thread++) {
        pool->workers[thread] = worker_kernel_for(options->isa)->create(&pool->curve, arena);
        if (!pool->workers[thread])
            return FAIL_MEMORY(error);
    }
    return true;
}

void pool_pause(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
}

static void work(struct pool *pool, struct worker *worker)
{
    const struct worker_kernel *kernel = worker_kernel_for(pool->curve.setup->isa);
    struct block *block = NULL;
    for (bool more = true; more && !setup_abandoned(pool->curve.setup);) {
        pthread_mutex_lock(&pool->lock);
        more = pool->exchange(pool->context, &block);
        pthread_mutex_unlock(&pool->lock);
        if (block) {
            const double started = clock_seconds();
            kernel->run(worker, block);
            block->seconds = clock_seconds() - started;
        } else if (more) {
            pool_pause();
        }
    }
}

static void *work_on_all_threads(void *memory)
{
    struct pool *pool = memory;
#pragma omp parallel num_threads(pool->threads)
    work(pool, pool->workers[omp_get_thread_num()]);
    return NULL;
}

bool pool_work(struct pool *pool, block_exchange *exchange, void *context, struct error *error)
{
    pool->exchange = exchange;
    pool->context = context;
    work_on_all_threads(pool);
    return plan_is_sound(&pool->curve, error);
}

bool pool_work_beside(struct pool *pool, block_exchange *exchange, void (*meanwhile)(void *context),
                      void *context, struct error *error)
{
    pool->exchange = exchange;
    pool->context = context;
    pthread_t leader;
    if (pthread_create(&leader, NULL, work_on_all_threads, pool) != 0)
        return FAIL(error, ERROR_RUNTIME, "cannot start a thread");
    meanwhile(context);
    pthread_join(leader, NULL);
    return plan_is_sound(&pool->curve, error);
}
