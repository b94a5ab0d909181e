#include "sim/links/worker.h"

#include "core/units.h"
#include "sim/legs/gathering.h"
#include "sim/links/step_lanes.h"

struct worker {
    struct planned_curve curve;
    struct gathering *gathering;
    struct step *steps;      /* [the gathering's width] */
    float *noise_amplitudes; /* [position] */
    struct running_tally *tallies;
};

/* A step starts at a multiple of `least` trials, and holds a multiple of them. */
static const struct step_trials {
    uint32_t least, most;
} step_trials[] = {[STEP_BATCH] = {LANES, LANES},
                   [STEP_PAIR] = {PAIR_TRIALS, PAIR_TRIALS},
                   [STEP_GROUP] = {LANES, GROUP_TRIALS},
                   [STEP_TRIAL] = {1, 1}};

/* A step comes to the receiver with one vector at a time, so large batches take many small groups.
 */
static struct step_trials step_size(const struct planned_curve *curve)
{
    const struct step_trials size = step_trials[curve->facts->step];
    return (struct step_trials){size.least,
                                curve->setup->batch_trials ? MIN(size.most, 4 * LANES) : size.most};
}

static struct worker *create(const struct planned_curve *curve, struct arena *arena)
{
    const size_t tallies = curve->setup->point_count * curve->facts->metric_count;
    const uint32_t most = step_size(curve).most;
    struct worker *worker = ARENA_NEW(arena, struct worker, 1);
    /* Single trials are tallied as they end, so they must end in order. */
    struct gathering *gathering =
        gathering_create(curve->setup, LANES, most > 1 ? curve->facts->block_trials / most : 1,
                         curve->kernel->create_workspace, curve->plan, arena);
    if (!worker || !gathering)
        return NULL;
    *worker = (struct worker){*curve, gathering,
                              ARENA_NEW(arena, struct step, gathering_width(gathering)),
                              ARENA_NEW(arena, float, curve->setup->point_count),
                              ARENA_NEW(arena, struct running_tally, tallies)};
    const struct link_facts *facts = curve->facts;
    for (size_t i = 0; worker->steps && i < gathering_width(gathering); i++)
        worker->steps[i] = (struct step){
            .first.seed = curve->setup->seed,
            .noise_amplitudes = worker->noise_amplitudes,
            .metric_count = facts->metric_count,
            .user_stride = facts->user_count ? facts->metric_count / (1 + facts->user_count) : 0,
            .counts = ARENA_NEW(arena, struct lane_count, most / LANES * tallies),
            .tallies = worker->tallies};
    return arena->failed ? NULL : worker;
}

/* Tallies one batch at one point, and clears its counts for the next step. */
static void tally_point(const struct link_facts *facts, size_t user_stride,
                        struct tally_window window, struct lane_count *counts,
                        struct running_tally *tallies)
{
    for (size_t user = 1; user <= facts->user_count; user++)
        for (size_t m = 0; m < user_stride; m++)
            count(&counts[m], counts[user * user_stride + m].events,
                  counts[user * user_stride + m].opportunities);
    for (size_t m = 0; m < facts->metric_count; m++) {
        if (facts->metrics[m].measured)
            tally_count(&tallies[m], window, counts[m].events, counts[m].opportunities);
        counts[m] = (struct lane_count){0};
    }
}

static void tally_step(const struct link_facts *facts, const struct step *step)
{
    struct lane_count *counts = step->counts;
    for (uint32_t batch = 0; batch < step->batches; batch++) {
        const struct tally_window window = step_window(step, batch);
        for (size_t i = 0; i < step->point_count; i++, counts += facts->metric_count)
            tally_point(facts, step->user_stride, window, counts,
                        &step->tallies[i * facts->metric_count]);
    }
}

static void run_step(void *context, size_t index, void *workspace)
{
    const struct worker *worker = context;
    worker->curve.kernel->step(worker->curve.plan, workspace, &worker->steps[index]);
}

static void run_steps(struct worker *worker, const struct block *block)
{
    const struct step_trials size = step_size(&worker->curve);
    const size_t width = gathering_width(worker->gathering);
    const uint64_t end = (block->end + size.least - 1) / size.least * size.least;
    uint64_t first = block->first - block->first % size.least;
    while (first < end && !setup_abandoned(worker->curve.setup)) {
        size_t count = 0;
        for (; count < width && first < end; first += size.most) {
            struct step *step = &worker->steps[count++];
            step->first.first_trial = first;
            step->batches = (uint32_t)MIN(end - first, size.most) / LANES;
            step->wanted_from = block->first;
            step->wanted_end = block->end;
            step->point_count = block->point_count;
            step->points = block->points;
        }
        gathering_run(worker->gathering, count, run_step, worker);
        for (size_t i = 0; i < count; i++)
            tally_step(worker->curve.facts, &worker->steps[i]);
    }
}

static void run(struct worker *worker, struct block *block)
{
    const struct link_facts *facts = worker->curve.facts;
    for (size_t i = 0; i < block->point_count; i++)
        worker->noise_amplitudes[i] = worker->curve.setup->noise_amplitudes[block->points[i]];
    run_steps(worker, block);
    for (size_t i = 0; i < block->point_count * facts->metric_count; i++) {
        if (facts->metrics[i % facts->metric_count].measured)
            tally_collect(&block->tallies[i], &worker->tallies[i]);
        if (facts->weighted) /* a trace has no bias, so it would not show those errors */
            block->tallies[i].named.count = 0;
    }
}

const struct worker_kernel worker_kernel PER_ISA(worker_kernel) = {create, run};
