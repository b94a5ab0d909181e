#include "sim/engine/planning.h"

#include "core/units.h"
#include "phy/receiver.h"

bool plan_is_sound(const struct planned_curve *planned, struct error *error)
{
    if (!atomic_load(&planned->setup->failure->happened))
        return true;
    *error = planned->setup->failure->error;
    return false;
}

bool plan_curve(const struct study *study, struct curve_task task,
                const struct engine_options *options, struct arena *arena,
                struct planned_curve *planned, struct error *error)
{
    const struct curve *curve = &study->curves[task.curve];
    struct plan_setup *setup = ARENA_NEW(arena, struct plan_setup, 1);
    struct failure *failure = ARENA_NEW(arena, struct failure, 1);
    float *amplitudes = ARENA_NEW(arena, float, task.point_count);
    if (!setup || !failure || !amplitudes)
        return FAIL_MEMORY(error);
    for (size_t point = 0; point < task.point_count; point++)
        amplitudes[point] = (float)db_to_amplitude(-task.snr_db[point]);
    *setup = (struct plan_setup){.seed = curve->common->seed,
                                 .isa = options->isa,
                                 .threads = options->threads,
                                 .point_count = task.point_count,
                                 .snr_db = task.snr_db,
                                 .noise_amplitudes = amplitudes,
                                 .batch_trials =
                                     curve->own_receiver ? curve->own_receiver->batch_trials : 0,
                                 .failure = failure,
                                 .interrupt = options->interrupt,
                                 .on_calibration = options->on_calibration,
                                 .context = options->context};
    *planned = (struct planned_curve){study->link->kernels[options->isa], &curve->facts, setup,
                                      study->link->create(curve->settings, setup, arena)};
    return plan_is_sound(planned, error) && (planned->plan || FAIL_MEMORY(error));
}

const struct worker_kernel *worker_kernel_for(enum isa isa)
{
    static const struct worker_kernel *const kernels[ISA_COUNT] = ISA_TABLE(worker_kernel);
    return kernels[isa];
}

bool block_init(struct block *block, const struct curve *curve, size_t most_points,
                struct arena *arena)
{
    *block = (struct block){
        .points = ARENA_NEW(arena, uint32_t, most_points),
        .tallies = ARENA_NEW(arena, struct tally, most_points * curve->facts.metric_count)};
    return block->points && block->tallies;
}

struct study_memory study_memory(const struct study *study, enum isa isa)
{
    const struct engine_options options = {.isa = isa, .threads = 1};
    struct study_memory most = {0};
    for (size_t curve = 0; curve < study->curve_count; curve++) {
        const struct curve_task task = {curve, study_steps(study), study->curves[curve].snr_db};
        struct arena arena = {.counting = true};
        struct planned_curve planned;
        struct error ignored;
        const bool made = plan_curve(study, task, &options, &arena, &planned, &ignored);
        const size_t plan_bytes = arena.bytes;
        if (made)
            worker_kernel_for(isa)->create(&planned, &arena);
        most = (struct study_memory){fmax(most.plan, (double)plan_bytes),
                                     fmax(most.thread, (double)(arena.bytes - plan_bytes))};
        arena_free(&arena);
    }
    return most;
}
