#include "sim/engine/crew.h"

#include <omp.h>

#include "core/clock.h"

struct worker {
    void *workspace;
    struct running_tally *tallies;
};

bool block_init(struct block *block, const struct curve *curve, size_t most_points,
                struct arena *arena)
{
    *block = (struct block){
        .points = ARENA_NEW(arena, uint32_t, most_points),
        .tallies = ARENA_NEW(arena, struct tally, most_points * curve->facts.metric_count)};
    return block->points && block->tallies;
}

const void *crew_plan(const struct study *study, struct crew_task task,
                      const struct engine_options *options, struct arena *arena)
{
    const struct curve *curve = &study->curves[task.curve];
    const struct link_setup setup = {.seed = curve->common->seed,
                                     .isa = options->isa,
                                     .threads = options->threads,
                                     .point_count = task.point_count,
                                     .snr_db = task.snr_db,
                                     .interrupt = options->interrupt,
                                     .on_calibration = options->on_calibration,
                                     .context = options->context};
    return study->link->create(curve->settings, &setup, arena);
}

bool crew_init(struct crew *crew, const struct study *study, struct crew_task task,
               const struct engine_options *options, struct arena *arena)
{
    const struct curve *curve = &study->curves[task.curve];
    *crew = (struct crew){.curve = curve,
                          .kernel = study->link->kernels[options->isa],
                          .plan = crew_plan(study, task, options, arena),
                          .threads = options->threads,
                          .workers = ARENA_NEW(arena, struct worker, (size_t)options->threads),
                          .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!crew->plan || !crew->workers)
        return false;
    const size_t tallies = task.point_count * curve->facts.metric_count;
    for (int32_t thread = 0; thread < crew->threads && !engine_interrupted(options); thread++)
        crew->workers[thread] = (struct worker){crew->kernel->create_workspace(crew->plan, arena),
                                                ARENA_NEW(arena, struct running_tally, tallies)};
    return !arena->failed;
}

static void simulate(const struct crew *crew, const struct worker *worker, struct block *block)
{
    const double started = clock_seconds();
    const struct link_job job = {block->first, block->end, block->point_count, block->points,
                                 worker->tallies};
    crew->kernel->run(crew->plan, worker->workspace, &job);
    const size_t metrics = crew->curve->facts.metric_count;
    for (size_t i = 0; i < block->point_count * metrics; i++) {
        if (crew->curve->metrics[i % metrics])
            tally_collect(&block->tallies[i], &worker->tallies[i]);
        if (crew->curve->facts
                .weighted) /* a trace has no bias, so it would not show those errors */
            block->tallies[i].named.count = 0;
    }
    block->seconds = clock_seconds() - started;
}

void crew_pause(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
}

static void work(struct crew *crew, const struct worker *worker)
{
    struct block *block = NULL;
    for (bool more = true; more;) {
        pthread_mutex_lock(&crew->lock);
        more = crew->exchange(crew->context, &block);
        pthread_mutex_unlock(&crew->lock);
        if (block)
            simulate(crew, worker, block);
        else if (more)
            crew_pause();
    }
}

static void *work_on_all_threads(void *memory)
{
    struct crew *crew = memory;
#pragma omp parallel num_threads(crew->threads)
    work(crew, &crew->workers[omp_get_thread_num()]);
    return NULL;
}

void crew_work(struct crew *crew, block_exchange *exchange, void *context)
{
    crew->exchange = exchange;
    crew->context = context;
    work_on_all_threads(crew);
}

bool crew_work_beside(struct crew *crew, block_exchange *exchange, void (*meanwhile)(void *context),
                      void *context)
{
    crew->exchange = exchange;
    crew->context = context;
    pthread_t leader;
    if (pthread_create(&leader, NULL, work_on_all_threads, crew) != 0)
        return false;
    meanwhile(context);
    pthread_join(leader, NULL);
    return true;
}
