#include "sim/engine/schedule.h"

#include "core/units.h"

static const struct curve *curve_of(const struct schedule *schedule)
{
    return &schedule->study->curves[schedule->curve];
}

static void judge(struct schedule *schedule, size_t step)
{
    const struct curve *curve = curve_of(schedule);
    struct results *results = &schedule->study->results;
    const size_t point = study_point(schedule->study, schedule->curve, step);
    const uint64_t trials = results->trials[point];
    const struct verdict verdict =
        stop_rule_judge(&curve->common->stop, results, curve->watched, curve->watched_count, point);
    /* A resumed point may stand inside a block, where an unbroken run would not have looked. */
    const bool may_stop =
        trials % curve->facts.block_trials == 0 || trials >= stop_rule_limit(&curve->common->stop);
    results->stopped_by[point] = may_stop ? verdict.reason : STOP_UNFINISHED;
    schedule->progress[step] = fmin(verdict.progress, 1.0);
}

bool schedule_init(struct schedule *schedule, struct study *study, size_t curve, int32_t workers,
                   struct arena *arena)
{
    const size_t steps = study_steps(study);
    const size_t capacity = 4 * (size_t)workers;
    *schedule = (struct schedule){.study = study,
                                  .curve = curve,
                                  .dealt = ARENA_NEW(arena, uint64_t, steps),
                                  .progress = ARENA_NEW(arena, double, steps),
                                  .capacity = capacity,
                                  .ring = ARENA_NEW(arena, struct block, capacity)};
    for (size_t i = 0; schedule->ring && i < capacity; i++) {
        schedule->ring[i].steps = ARENA_NEW(arena, uint32_t, steps);
        schedule->ring[i].tallies =
            ARENA_NEW(arena, struct tally, steps * curve_of(schedule)->facts.metric_count);
    }
    if (arena->failed)
        return false;
    for (size_t step = 0; step < steps; step++) {
        schedule->dealt[step] = study->results.trials[study_point(study, curve, step)];
        judge(schedule, step);
    }
    return true;
}

static bool is_running(const struct schedule *schedule, size_t step)
{
    const size_t point = study_point(schedule->study, schedule->curve, step);
    return schedule->study->results.stopped_by[point] == STOP_UNFINISHED;
}

/* The earliest trial that a running point still needs; the limit if there is none. */
static uint64_t next_trial(const struct schedule *schedule)
{
    uint64_t first = stop_rule_limit(&curve_of(schedule)->common->stop);
    for (size_t step = 0; step < study_steps(schedule->study); step++)
        if (is_running(schedule, step))
            first = MIN(first, schedule->dealt[step]);
    return first;
}

bool schedule_exhausted(const struct schedule *schedule)
{
    return next_trial(schedule) == stop_rule_limit(&curve_of(schedule)->common->stop);
}

struct block *schedule_deal(struct schedule *schedule)
{
    const struct curve *curve = curve_of(schedule);
    const uint64_t first = next_trial(schedule);
    const uint64_t limit = stop_rule_limit(&curve->common->stop);
    if (first == limit || schedule->blocks_dealt - schedule->blocks_folded == schedule->capacity)
        return NULL;
    struct block *block = &schedule->ring[schedule->blocks_dealt++ % schedule->capacity];
    block->first = first;
    block->end = MIN((first / curve->facts.block_trials + 1) * curve->facts.block_trials, limit);
    block->step_count = 0;
    block->done = false;
    for (uint32_t step = 0; step < study_steps(schedule->study); step++) {
        if (is_running(schedule, step) && schedule->dealt[step] == first) {
            block->steps[block->step_count++] = step;
            schedule->dealt[step] = block->end;
        }
    }
    return block;
}

static void fold(struct schedule *schedule, const struct block *block)
{
    const struct curve *curve = curve_of(schedule);
    const size_t metrics = curve->facts.metric_count;
    for (size_t i = 0; i < block->step_count; i++) {
        if (!is_running(schedule, block->steps[i]))
            continue;
        const size_t point = study_point(schedule->study, schedule->curve, block->steps[i]);
        for (size_t m = 0; m < metrics; m++)
            if (curve->metrics[m])
                tally_add(&curve->metrics[m]->tallies[point], &block->tallies[i * metrics + m]);
        schedule->study->results.trials[point] = block->end;
        judge(schedule, block->steps[i]);
    }
    schedule->trials_folded += block->end - block->first;
}

void schedule_return(struct schedule *schedule, struct block *block)
{
    block->done = true;
    for (; schedule->blocks_folded < schedule->blocks_dealt; schedule->blocks_folded++) {
        const struct block *oldest = &schedule->ring[schedule->blocks_folded % schedule->capacity];
        if (!oldest->done)
            break;
        fold(schedule, oldest);
    }
}

double schedule_progress(const struct schedule *schedule)
{
    double slowest = 1;
    for (size_t step = 0; step < study_steps(schedule->study); step++)
        slowest = fmin(slowest, schedule->progress[step]);
    return slowest;
}
