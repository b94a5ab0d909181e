/* Runs a calibration on several threads, and reads thresholds from its tails. */
#include "sim/legs/calibration.h"

#include <omp.h>

#include "core/units.h"
#include "sim/legs/gathering.h"

/* Far beyond any trial that a run reaches. */
static const uint64_t first_trial = (uint64_t)1 << 62;

bool calibration_validate(struct calibration_goal *goal, bool needed, const struct checker *checker)
{
    const char *samples = "receiver.calibration_samples";
    check_effect(checker, samples, needed, "where no threshold needs a calibration");
    const int64_t usual = (int64_t)fmin(2000 / goal->dtx_to_ack, 2e7);
    check_default(checker, samples, goal->samples == usual);
    if (goal->samples == KEY_UNSET)
        goal->samples = usual;
    const double false_acks = (double)goal->samples * goal->dtx_to_ack;
    return !needed || (false_acks >= 20 && false_acks <= 1e5) ||
           REFUSE(checker, check_given(checker, samples) ? samples : "receiver.dtx_to_ack",
                  "a calibration for dtx_to_ack = %g needs %s from %.3g to %.3g; or give the "
                  "thresholds",
                  goal->dtx_to_ack, samples, 20 / goal->dtx_to_ack, 1e5 / goal->dtx_to_ack);
}

static struct largest *new_tails(size_t points, size_t capacity, struct arena *arena)
{
    struct largest *tails = ARENA_NEW(arena, struct largest, points);
    for (size_t point = 0; tails && point < points; point++)
        tails[point] = (struct largest){0, capacity, ARENA_NEW(arena, float, capacity)};
    return tails;
}

/* The largest values of a set do not depend on who saw which. */
static void merge_tails(struct calibration_tails *sum, const struct calibration_tails *more)
{
    for (size_t point = 0; point < sum->point_count; point++) {
        for (size_t i = 0; i < more->first[point].count; i++)
            largest_add(&sum->first[point], more->first[point].heap[i]);
        for (size_t i = 0; i < more->second[point].count; i++)
            largest_add(&sum->second[point], more->second[point].heap[i]);
    }
    sum->bits += more->bits;
}

/* One thread's part of a calibration. */
struct sampler {
    const struct calibration_source *source;
    struct gathering *gathering;
    struct calibration_tails tails;
    int64_t first_step; /* of those in hand */
};

static void sample_step(void *context, size_t index, void *workspace)
{
    struct sampler *sampler = context;
    const uint64_t step = (uint64_t)sampler->first_step + index;
    sampler->source->calibrator->sample(sampler->source->owner, workspace,
                                        first_trial + step * CALIBRATION_TRIALS, &sampler->tails);
}

static void sample_share(struct sampler *sampler, const struct plan_setup *setup, int64_t steps)
{
    const int64_t width = (int64_t)gathering_width(sampler->gathering);
    const int thread = omp_get_thread_num();
    for (sampler->first_step = thread * width;
         sampler->first_step < steps && !setup_interrupted(setup) && !sampler->tails.is_futile;
         sampler->first_step += omp_get_num_threads() * width) {
        const int64_t end = MIN(sampler->first_step + width, steps);
        gathering_run(sampler->gathering, (size_t)(end - sampler->first_step), sample_step,
                      sampler);
        if (thread == 0 && setup->on_calibration)
            setup->on_calibration(setup->context, (double)end / (double)steps);
    }
}

bool calibration_run(const struct calibration_source *source, struct calibration_goal goal,
                     const struct plan_setup *setup, struct calibration_tails *tails,
                     struct arena *arena)
{
    const double per_step = source->samples_per_trial * CALIBRATION_TRIALS;
    const int64_t steps = (int64_t)ceil((double)goal.samples / per_step);
    const size_t capacity =
        (size_t)(1.5 * goal.dtx_to_ack * source->bits_per_sample * (double)steps * per_step) + 2;
    struct sampler *samplers = ARENA_NEW(arena, struct sampler, (size_t)setup->threads);
    for (int32_t thread = 0; samplers && thread < setup->threads; thread++) {
        struct sampler *own = &samplers[thread];
        *own = (struct sampler){
            source,
            gathering_create(setup, source->calibrator->lanes, (size_t)(steps / setup->threads),
                             source->calibrator->create_workspace, source->owner, arena),
            *tails};
        own->tails.first = new_tails(tails->point_count, capacity, arena);
        own->tails.second = new_tails(tails->point_count, capacity, arena);
    }
    if (!samplers || arena->failed)
        return false;
#pragma omp parallel num_threads(setup->threads)
    sample_share(&samplers[omp_get_thread_num()], setup, steps);
    *tails = samplers[0].tails;
    for (int32_t thread = 1; thread < setup->threads; thread++)
        merge_tails(tails, &samplers[thread].tails);
    return true;
}

float calibration_threshold(struct largest *tail, double share, uint64_t bits, float otherwise)
{
    const size_t rank = MIN((size_t)fmax(1.0, round(share * (double)bits)), tail->capacity);
    const float value = largest_at_rank(tail, rank);
    return isnan(value) ? otherwise : value;
}
