#include "sim/engine/schedule.h"

#include "core/units.h"

enum { LEAST_BLOCKS_AHEAD = 4, MOST_BLOCKS_AHEAD = 64, RING_BYTES_PER_WORKER = 1 << 19 };

static const struct curve *curve_of(const struct schedule *schedule)
{
    return &schedule->study->curves[schedule->task.curve];
}

/* Where the block that holds a trial ends. In a long run blocks grow, so that a coordinator keeps
 * up with many ranks, but never beyond a small share of the trials before them. */
static uint64_t block_end(const struct results *results, const struct curve *curve, uint64_t trial)
{
    enum { MOST_GROWTH = 64, LEAST_BLOCKS_BEFORE = 4096 };
    uint64_t size = curve->facts.block_trials;
    while (results->shard.count == 1 && size < (uint64_t)MOST_GROWTH * curve->facts.block_trials &&
           trial / (2 * size) >= LEAST_BLOCKS_BEFORE)
        size *= 2;
    return (trial / size + 1) * size;
}

static uint64_t limit_of(const struct results *results, const struct curve *curve, size_t point)
{
    return results->planned ? results->planned[point]
                            : shard_share(results->shard, curve->facts.block_trials,
                                          stop_rule_limit(&curve->common->stop));
}

/* Gives the point's progress. Under an automatic sweep, the search decides instead. */
static double judge(struct results *results, const struct curve *curve, size_t point)
{
    const uint64_t trials = results->trials[point];
    const uint64_t limit = limit_of(results, curve, point);
    if (results->planned)
        return trials < limit ? (double)trials / (double)limit : 1;
    if (results->stopped_by[point] == STOP_SKIPPED)
        return 1;
    struct stop_rule rule =
        stop_rule_share(&curve->common->stop, results->shard, curve->facts.block_trials);
    if (isnan(rule.floor))
        rule.floor = curve->implied_floor;
    const struct verdict verdict =
        stop_rule_judge(&rule, results, curve->watched, curve->watched_count, point);
    /* A resumed point may stand inside a block, where an unbroken run would not have looked. */
    const bool may_stop =
        trials == 0 || block_end(results, curve, trials - 1) == trials || trials >= limit;
    results->stopped_by[point] = may_stop ? verdict.reason : STOP_UNFINISHED;
    return fmin(verdict.progress, 1.0);
}

static bool needs_trials(const struct results *results, size_t point)
{
    return results->planned ? results->trials[point] < results->planned[point]
                            : results->stopped_by[point] == STOP_UNFINISHED;
}

void schedule_judge_curve(struct study *study, size_t curve)
{
    for (size_t step = 0; step < study_steps(study); step++)
        judge(&study->results, &study->curves[curve], study_point(study, curve, step));
}

static bool init_ring(struct schedule *schedule, size_t workers, struct arena *arena)
{
    const size_t points = schedule->task.point_count;
    const size_t block_bytes =
        points * curve_of(schedule)->facts.metric_count * sizeof(struct tally);
    const size_t ahead =
        workers == 1
            ? 1
            : MIN(MAX(RING_BYTES_PER_WORKER / block_bytes, LEAST_BLOCKS_AHEAD), MOST_BLOCKS_AHEAD);
    schedule->capacity = ahead * workers;
    schedule->ring = ARENA_NEW(arena, struct block, schedule->capacity);
    schedule->returned = ARENA_NEW(arena, bool, schedule->capacity);
    for (size_t i = 0; !arena->failed && i < schedule->capacity; i++)
        block_init(&schedule->ring[i], curve_of(schedule), points, arena);
    return !arena->failed;
}

bool schedule_init(struct schedule *schedule, struct study *study, size_t curve, size_t workers,
                   struct arena *arena)
{
    struct results *results = &study->results;
    const struct curve *own = &study->curves[curve];
    double *snr_db = ARENA_NEW(arena, double, study_steps(study));
    *schedule = (struct schedule){
        study, {curve, 0, snr_db}, ARENA_NEW(arena, struct open_point, study_steps(study))};
    if (!snr_db || !schedule->points)
        return false;
    for (size_t step = 0; step < study_steps(study); step++) {
        const size_t point = study_point(study, curve, step);
        if (!needs_trials(results, point))
            continue;
        snr_db[schedule->task.point_count] = own->snr_db[step];
        schedule->points[schedule->task.point_count++] =
            (struct open_point){point, results->trials[point], limit_of(results, own, point),
                                judge(results, own, point), true};
    }
    return schedule->task.point_count == 0 || init_ring(schedule, workers, arena);
}

bool schedule_finished(const struct schedule *schedule)
{
    for (size_t i = 0; i < schedule->task.point_count; i++)
        if (schedule->points[i].running)
            return false;
    return true;
}

static bool can_take(const struct open_point *point)
{
    return point->running && point->dealt < point->limit;
}

/* The earliest trial that a running point still needs; UINT64_MAX if there is none. */
static uint64_t next_trial(const struct schedule *schedule)
{
    uint64_t first = UINT64_MAX;
    for (size_t i = 0; i < schedule->task.point_count; i++)
        if (can_take(&schedule->points[i]))
            first = MIN(first, schedule->points[i].dealt);
    return first;
}

bool schedule_exhausted(const struct schedule *schedule)
{
    return next_trial(schedule) == UINT64_MAX;
}

struct block *schedule_deal(struct schedule *schedule)
{
    const uint64_t block_trials = curve_of(schedule)->facts.block_trials;
    const uint64_t first = next_trial(schedule);
    if (first == UINT64_MAX ||
        schedule->blocks_dealt - schedule->blocks_folded == schedule->capacity)
        return NULL;
    const size_t place = schedule->blocks_dealt++ % schedule->capacity;
    struct block *block = &schedule->ring[place];
    uint64_t end = block_end(&schedule->study->results, curve_of(schedule), first);
    block->point_count = 0;
    for (uint32_t i = 0; i < schedule->task.point_count; i++) {
        if (can_take(&schedule->points[i]) && schedule->points[i].dealt == first) {
            block->points[block->point_count++] = i;
            end = MIN(end, schedule->points[i].limit);
        }
    }
    for (size_t i = 0; i < block->point_count; i++)
        schedule->points[block->points[i]].dealt = end;
    block->first = shard_trial(schedule->study->results.shard, block_trials, first);
    block->end = block->first + (end - first);
    schedule->returned[place] = false;
    return block;
}

static void fold(struct schedule *schedule, const struct block *block)
{
    struct results *results = &schedule->study->results;
    const struct curve *curve = curve_of(schedule);
    const size_t metrics = curve->facts.metric_count;
    for (size_t i = 0; i < block->point_count; i++) {
        struct open_point *own = &schedule->points[block->points[i]];
        if (!own->running)
            continue;
        for (size_t m = 0; m < metrics; m++)
            if (curve->metrics[m])
                tally_add(&curve->metrics[m]->tallies[own->point],
                          &block->tallies[i * metrics + m]);
        results->trials[own->point] += block->end - block->first;
        own->progress = judge(results, curve, own->point);
        own->running = needs_trials(results, own->point);
    }
    schedule->trials_folded += block->end - block->first;
}

void schedule_return(struct schedule *schedule, struct block *block)
{
    schedule->returned[block - schedule->ring] = true;
    for (; schedule->blocks_folded < schedule->blocks_dealt; schedule->blocks_folded++) {
        const size_t oldest = schedule->blocks_folded % schedule->capacity;
        if (!schedule->returned[oldest])
            break;
        fold(schedule, &schedule->ring[oldest]);
    }
}

double schedule_progress(const struct schedule *schedule)
{
    double slowest = 1;
    for (size_t i = 0; i < schedule->task.point_count; i++)
        slowest = fmin(slowest, schedule->points[i].progress);
    return slowest;
}
