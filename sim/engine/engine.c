#include "sim/engine/engine.h"

#include <omp.h>
#include <string.h>
#include <time.h>

#include "core/units.h"
#include "sim/engine/schedule.h"

struct worker {
    void *workspace;
    struct running_tally *tallies;
};

struct curve_run {
    struct schedule schedule;
    const struct engine_options *options;
    const struct link_kernel *kernel;
    const void *plan;
    struct worker *workers; /* [thread] */
    uint64_t trials_before;
};

static bool interrupted(const struct engine_options *options)
{
    return options->interrupt && atomic_load(options->interrupt) != 0;
}

static void report(const struct curve_run *run)
{
    const struct schedule *schedule = &run->schedule;
    const size_t curves = schedule->study->curve_count;
    const struct progress progress = {
        ((double)schedule->curve + schedule_progress(schedule)) / (double)curves,
        run->trials_before + schedule->trials_folded, schedule->curve, curves};
    if (run->options->on_progress)
        run->options->on_progress(run->options->context, &progress);
}

static void simulate(const struct curve_run *run, const struct worker *worker, struct block *block)
{
    const struct link_job job = {block->first, block->end, block->step_count, block->steps,
                                 worker->tallies};
    run->kernel->run(run->plan, worker->workspace, &job);
    const struct curve *curve = &run->schedule.study->curves[run->schedule.curve];
    for (size_t i = 0; i < block->step_count * curve->facts.metric_count; i++)
        if (curve->metrics[i % curve->facts.metric_count])
            tally_collect(&block->tallies[i], &worker->tallies[i]);
}

static void work(struct curve_run *run, const struct worker *worker)
{
    struct block *block = NULL;
    for (bool finished = false; !finished;) {
#pragma omp critical(linksim_schedule)
        {
            if (block) {
                schedule_return(&run->schedule, block);
                report(run);
            }
            finished = interrupted(run->options) || schedule_exhausted(&run->schedule);
            block = finished ? NULL : schedule_deal(&run->schedule);
        }
        if (block)
            simulate(run, worker, block);
        else if (!finished) /* the ring is full behind a slow block */
            nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
    }
}

static const void *create_plan(const struct study *study, size_t curve, size_t first_step,
                               size_t steps, const struct engine_options *options,
                               struct arena *arena)
{
    const struct curve *own = &study->curves[curve];
    const struct link_setup setup = {.seed = (uint64_t)own->common->seed,
                                     .isa = options->isa,
                                     .threads = options->threads,
                                     .point_count = steps,
                                     .snr_db = &own->snr_db[first_step],
                                     .interrupt = options->interrupt,
                                     .on_calibration = options->on_calibration,
                                     .context = options->context};
    return study->link->create(own->settings, &setup, arena);
}

static void record_parameters(struct study *study, size_t curve, const void *plan)
{
    const struct link_facts *facts = &study->curves[curve].facts;
    for (size_t i = 0; i < study->results.parameter_count; i++) {
        const struct parameter *parameter = &study->results.parameters[i];
        for (size_t own = 0; own < facts->parameter_count; own++)
            if (strcmp(facts->parameters[own], parameter->name) == 0)
                for (size_t step = 0; step < study_steps(study); step++)
                    parameter->values[study_point(study, curve, step)] =
                        study->link->parameter(plan, own, step);
    }
}

static void record_closed_forms(struct study *study, size_t index)
{
    const struct curve *curve = &study->curves[index];
    for (size_t m = 0; study->link->closed_form && m < curve->facts.metric_count; m++)
        for (size_t step = 0; curve->metrics[m] && step < study_steps(study); step++)
            curve->metrics[m]->theory[study_point(study, index, step)] =
                study->link->closed_form(curve->settings, m, curve->snr_db[step]);
}

/* False if memory ran out. */
static bool run_curve(struct curve_run *run, struct study *study, size_t curve, struct arena *arena)
{
    const int32_t threads = run->options->threads;
    if (!schedule_init(&run->schedule, study, curve, threads, arena))
        return false;
    record_closed_forms(study, curve);
    if (schedule_exhausted(&run->schedule) || interrupted(run->options))
        return true;

    run->plan = create_plan(study, curve, 0, study_steps(study), run->options, arena);
    run->workers = ARENA_NEW(arena, struct worker, (size_t)threads);
    if (!run->plan || !run->workers)
        return false;
    if (interrupted(run->options))
        return true;
    record_parameters(study, curve, run->plan);
    const size_t tallies = study_steps(study) * study->curves[curve].facts.metric_count;
    for (int32_t thread = 0; thread < threads; thread++)
        run->workers[thread] = (struct worker){run->kernel->create_workspace(run->plan, arena),
                                               ARENA_NEW(arena, struct running_tally, tallies)};
    if (arena->failed)
        return false;
#pragma omp parallel num_threads(threads)
    work(run, &run->workers[omp_get_thread_num()]);
    return true;
}

bool engine_run(struct study *study, const struct engine_options *options, struct error *error)
{
    struct curve_run run = {.options = options, .kernel = study->link->kernels[options->isa]};
    for (size_t curve = 0; curve < study->curve_count; curve++) {
        struct arena arena = {0};
        const bool ran = run_curve(&run, study, curve, &arena);
        run.trials_before += run.schedule.trials_folded;
        arena_free(&arena);
        if (!ran)
            return FAIL_MEMORY(error);
    }
    return true;
}

bool engine_trace(const struct study *study, size_t curve, size_t step,
                  const struct engine_options *options, struct link_trace *trace,
                  struct error *error)
{
    const struct link_kernel *kernel = study->link->kernels[options->isa];
    struct arena arena = {0};
    const void *plan = create_plan(study, curve, step, 1, options, &arena);
    void *workspace = plan ? kernel->create_workspace(plan, &arena) : NULL;
    const struct link_facts *facts = &study->curves[curve].facts;
    for (size_t i = 0; workspace && i < facts->parameter_count; i++)
        value_add_float(trace->stages, facts->parameters[i],
                        (float)study->link->parameter(plan, i, 0));
    if (workspace)
        kernel->trace(plan, workspace, trace);
    arena_free(&arena);
    return (workspace && !trace->arena->failed) || FAIL_MEMORY(error);
}
