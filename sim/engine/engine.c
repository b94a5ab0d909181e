#include "sim/engine/engine.h"

#include <string.h>

#include "sim/engine/search.h"
#include "sim/engine/waterfall.h"

struct curve_run {
    struct schedule schedule;
    struct pool pool;
    const struct engine_options *options;
    struct coordinator *coordinator; /* or NULL */
    uint64_t trials_before;
};

static void report(void *context)
{
    const struct curve_run *run = context;
    const struct schedule *schedule = &run->schedule;
    const size_t curves = schedule->study->curve_count;
    const struct progress progress = {((double)schedule->task.curve + schedule_progress(schedule)) /
                                          (double)curves,
                                      run->trials_before + schedule->trials_folded,
                                      schedule->task.curve, curves, &schedule->study->results};
    /* Between its passes a waterfall looks finished, and no checkpoint may say that it is. */
    if (schedule->study->is_waterfall && results_complete(progress.results))
        return;
    if (run->options->on_progress)
        run->options->on_progress(run->options->context, &progress);
}

static bool exchange(void *context, struct block **block)
{
    struct curve_run *run = context;
    if (*block) {
        schedule_return(&run->schedule, *block);
        report(run);
    }
    const bool more = !engine_interrupted(run->options) && !schedule_exhausted(&run->schedule);
    *block = more ? schedule_deal(&run->schedule) : NULL;
    return more;
}

static void record_parameters(const struct schedule *schedule, const void *plan)
{
    const struct study *study = schedule->study;
    const struct link_facts *facts = &study->curves[schedule->task.curve].facts;
    for (size_t i = 0; i < study->results.parameter_count; i++) {
        const struct parameter *parameter = &study->results.parameters[i];
        for (size_t own = 0; own < facts->parameter_count; own++)
            if (strcmp(facts->parameters[own], parameter->name) == 0)
                for (size_t point = 0; point < schedule->task.point_count; point++)
                    parameter->values[schedule->points[point].point] =
                        study->link->parameter(plan, own, point);
    }
}

static void record_closed_forms(struct study *study, size_t index)
{
    const struct curve *curve = &study->curves[index];
    for (size_t m = 0; study->link->closed_form && m < curve->facts.metric_count; m++) {
        for (size_t step = 0; curve->metrics[m] && step < study_steps(study); step++) {
            double *theory = &curve->metrics[m]->theory[study_point(study, index, step)];
            if (isnan(*theory))
                *theory = study->link->closed_form(curve->settings, m, curve->snr_db[step]);
        }
    }
}

static bool run_curve(struct curve_run *run, struct study *study, size_t curve, struct arena *arena,
                      struct error *error)
{
    const struct engine_options *options = run->options;
    struct coordinator *coordinator = run->coordinator;
    const size_t workers =
        (size_t)options->threads + (coordinator ? coordinator->other_threads : 0);
    if (!schedule_init(&run->schedule, study, curve, workers, arena))
        return FAIL_MEMORY(error);
    if (schedule_finished(&run->schedule))
        return true;
    if (coordinator)
        coordinator_announce(coordinator, run->schedule.task);
    bool ran = pool_init(&run->pool, study, run->schedule.task, options, arena, error);
    if (ran && !engine_interrupted(options)) {
        record_parameters(&run->schedule, run->pool.curve.plan);
        if (coordinator)
            ran = coordinator_run(
                coordinator,
                &(struct shared_curve){&run->schedule, &run->pool, exchange, report, run}, error);
        else
            ran = pool_work(&run->pool, exchange, run, error);
    }
    if (coordinator)
        coordinator_dismiss(coordinator);
    return ran;
}

/* Runs every point as far as its stop rule, or the search, asks. */
static bool run_pass(struct curve_run *run, struct study *study, struct error *error)
{
    /* First of all, so that a checkpoint is right about the curves that come later. */
    for (size_t curve = 0; curve < study->curve_count; curve++) {
        schedule_judge_curve(study, curve);
        record_closed_forms(study, curve);
    }
    bool ran = true;
    for (size_t curve = 0; ran && curve < study->curve_count && !engine_interrupted(run->options);
         curve++) {
        struct arena arena = {0};
        ran = run_curve(run, study, curve, &arena, error);
        run->trials_before += run->schedule.trials_folded;
        arena_free(&arena);
    }
    return ran;
}

/* It plans last, so that an interrupted waterfall names the points that it still needs. */
static bool run_waterfall(struct curve_run *run, struct study *study, struct error *error)
{
    bool more = false;
    bool ran = waterfall_plan(study, &more, error);
    while (ran && more && !engine_interrupted(run->options))
        ran = run_pass(run, study, error) && waterfall_plan(study, &more, error);
    return ran;
}

bool engine_run(struct study *study, const struct engine_options *options, struct error *error)
{
    return engine_run_on_ranks(study, options, NULL, error);
}

bool engine_run_on_ranks(struct study *study, const struct engine_options *options,
                         struct coordinator *coordinator, struct error *error)
{
    struct curve_run run = {.options = options, .coordinator = coordinator};
    if (study->is_waterfall)
        return run_waterfall(&run, study, error);
    bool ran = true;
    for (bool more = true; ran && more && !engine_interrupted(options);) {
        more = study->results.planned != NULL;
        ran = (!more || search_plan(study, &more, error)) && run_pass(&run, study, error);
    }
    return ran;
}

static bool trace_planned(const struct link *link, const struct planned_curve *curve,
                          struct trace *trace, struct arena *arena, struct error *error)
{
    void *workspace = curve->kernel->create_workspace(curve->plan, arena);
    if (!workspace)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < curve->facts->parameter_count; i++)
        value_add_float(trace->stages, curve->facts->parameters[i],
                        (float)link->parameter(curve->plan, i, 0));
    curve->kernel->trace(curve->plan, workspace, trace);
    if (trace->figure)
        curve->kernel->chart(curve->plan, workspace, trace);
    return plan_is_sound(curve, error) && (!trace->arena->failed || FAIL_MEMORY(error));
}

bool engine_trace(const struct study *study, size_t curve, size_t step,
                  const struct engine_options *options, struct trace *trace, struct error *error)
{
    const struct curve_task task = {curve, 1, &study->curves[curve].snr_db[step]};
    struct arena arena = {0};
    struct planned_curve planned;
    const bool traced = plan_curve(study, task, options, &arena, &planned, error) &&
                        trace_planned(study->link, &planned, trace, &arena, error);
    arena_free(&arena);
    return traced;
}
