#include "sim/links/worker.h"

#include "core/units.h"
#include "sim/links/step_lanes.h"

struct worker {
    struct planned_curve curve;
    void *workspace;
    float *noise_amplitudes; /* [position] */
    struct lane_count *counts;
    struct running_tally *tallies;
};

/* A step starts at a multiple of `least` trials, and holds a multiple of them. */
static const struct step_trials {
    uint32_t least, most;
} step_trials[] = {[STEP_BATCH] = {LANES, LANES},
                   [STEP_PAIR] = {PAIR_TRIALS, PAIR_TRIALS},
                   [STEP_GROUP] = {LANES, GROUP_TRIALS},
                   [STEP_TRIAL] = {1, 1}};

static struct worker *create(const struct planned_curve *curve, struct arena *arena)
{
    const size_t tallies = curve->setup->point_count * curve->facts->metric_count;
    struct worker *worker = ARENA_NEW(arena, struct worker, 1);
    if (!worker)
        return NULL;
    *worker = (struct worker){
        *curve, curve->kernel->create_workspace(curve->plan, arena),
        ARENA_NEW(arena, float, curve->setup->point_count),
        ARENA_NEW(arena, struct lane_count, step_trials[curve->facts->step].most / LANES * tallies),
        ARENA_NEW(arena, struct running_tally, tallies)};
    return worker->workspace && !arena->failed ? worker : NULL;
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

static void run_steps(const struct worker *worker, struct step *step)
{
    const struct link_facts *facts = worker->curve.facts;
    const struct step_trials size = step_trials[facts->step];
    const uint64_t end = (step->wanted_end + size.least - 1) / size.least * size.least;
    for (uint64_t first = step->wanted_from - step->wanted_from % size.least;
         first < end && !atomic_load(&worker->curve.setup->failure->happened); first += size.most) {
        step->first.first_trial = first;
        step->batches = (uint32_t)MIN(end - first, size.most) / LANES;
        worker->curve.kernel->step(worker->curve.plan, worker->workspace, step);
        struct lane_count *counts = step->counts;
        for (uint32_t batch = 0; batch < step->batches; batch++) {
            const struct tally_window window = step_window(step, batch);
            for (size_t i = 0; i < step->point_count; i++, counts += facts->metric_count)
                tally_point(facts, step->user_stride, window, counts,
                            &step->tallies[i * facts->metric_count]);
        }
    }
}

static void run(struct worker *worker, struct block *block)
{
    const struct link_facts *facts = worker->curve.facts;
    for (size_t i = 0; i < block->point_count; i++)
        worker->noise_amplitudes[i] = worker->curve.setup->noise_amplitudes[block->points[i]];
    struct step step = {.first.seed = worker->curve.setup->seed,
                        .wanted_from = block->first,
                        .wanted_end = block->end,
                        .point_count = block->point_count,
                        .points = block->points,
                        .noise_amplitudes = worker->noise_amplitudes,
                        .metric_count = facts->metric_count,
                        .user_stride =
                            facts->user_count ? facts->metric_count / (1 + facts->user_count) : 0,
                        .counts = worker->counts,
                        .tallies = worker->tallies};
    run_steps(worker, &step);
    for (size_t i = 0; i < block->point_count * facts->metric_count; i++) {
        if (facts->metrics[i % facts->metric_count].measured)
            tally_collect(&block->tallies[i], &worker->tallies[i]);
        if (facts->weighted) /* a trace has no bias, so it would not show those errors */
            block->tallies[i].named.count = 0;
    }
}

const struct worker_kernel worker_kernel PER_ISA(worker_kernel) = {create, run};
