/* A curve's plan, and the threads of one process that run its blocks. */
#pragma once

#include <pthread.h>

#include "sim/engine/engine.h"

struct block {
    uint64_t first, end; /* trials */
    size_t point_count;
    uint32_t *points;      /* of the plan */
    struct tally *tallies; /* [position in points][the link's metric] */
    double seconds;        /* that it took */
};

/* False if memory ran out. */
bool block_init(struct block *block, const struct curve *curve, size_t most_points,
                struct arena *arena);

/* Takes back *block unless it is NULL, and replaces it by the next one, or by NULL if there is none
 * now. False once there will be no more. It is called with the crew's lock held. */
typedef bool block_exchange(void *context, struct block **block);

struct crew {
    const struct curve *curve;
    const struct link_kernel *kernel;
    const void *plan;
    int32_t threads;
    struct worker *workers; /* [thread] */

    pthread_mutex_t lock;
    block_exchange *exchange;
    void *context;
};

/* The SNRs that a plan is made for. */
struct crew_task {
    size_t curve, point_count;
    const double *snr_db;
};

/* NULL if memory ran out. */
const void *crew_plan(const struct study *study, struct crew_task task,
                      const struct engine_options *options, struct arena *arena);

/* False if memory ran out. After an interruption the plan must not be used. */
bool crew_init(struct crew *crew, const struct study *study, struct crew_task task,
               const struct engine_options *options, struct arena *arena);

void crew_work(struct crew *crew, block_exchange *exchange, void *context);

/* The same, while this thread runs `meanwhile`. False if no further thread could be started. */
bool crew_work_beside(struct crew *crew, block_exchange *exchange, void (*meanwhile)(void *context),
                      void *context);

/* For a thread that has nothing to do just now. */
void crew_pause(void);
