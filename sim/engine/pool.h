/* The threads of one process that run a curve's blocks. */
#pragma once

#include <pthread.h>

#include "sim/engine/planning.h"

/* Takes back *block unless it is NULL, and replaces it by the next one, or by NULL if there is none
 * now. False once there will be no more. It is called with the pool's lock held. */
typedef bool block_exchange(void *context, struct block **block);

struct pool {
    struct planned_curve curve;
    int32_t threads;
    struct worker **workers; /* [thread] */

    pthread_mutex_t lock;
    block_exchange *exchange;
    void *context;
};

/* After an interruption the pool must not be used. */
bool pool_init(struct pool *pool, const struct study *study, struct curve_task task,
               const struct engine_options *options, struct arena *arena, struct error *error);

/* If the setup is abandoned, the threads stop, and the blocks that they held never come back. */
bool pool_work(struct pool *pool, block_exchange *exchange, void *context, struct error *error);

/* The same, while this thread runs `meanwhile`. */
bool pool_work_beside(struct pool *pool, block_exchange *exchange, void (*meanwhile)(void *context),
                      void *context, struct error *error);

static inline bool pool_has_failed(const struct pool *pool)
{
    return atomic_load(&pool->curve.setup->failure->happened);
}

/* For a thread that has nothing to do just now. */
void pool_pause(void);
