/* Allocates one thread's workspace. */
#include "core/units.h"
#include "sim/legs/pucch/stages_lanes.h"

struct pucch_workspace *pucch_sender_create(const struct pucch_plan *plan, bool all_at_once,
                                            struct arena *arena)
{
    const struct pucch_allocation *allocation = &plan->allocation;
    const bool waveform = plan->settings->channel.model == MODEL_WAVEFORM;
    const size_t transmissions = waveform || all_at_once ? plan->emission_count : 1;
    size_t cces = 0;
    for (uint32_t cell = 0; cell < plan->cell_count; cell++)
        cces = MAX(cces, (size_t)(plan->cells[cell]->last_cce + 1));
    struct pucch_workspace *work = ARENA_NEW(arena, struct pucch_workspace, 1);
    if (!work)
        return NULL;
    *work = (struct pucch_workspace){
        .sequences = ARENA_NEW(arena, const vcomplex *, plan->cell_count),
        .loaded = arena_array(arena, plan->cell_count + LTE_SUBFRAMES, sizeof *work->loaded),
        .starts = ARENA_NEW(arena, vmask, cces),
        .messages = ARENA_NEW(arena, struct pucch_message, allocation->user_count),
        .paths = ARENA_NEW(arena, struct path_draw, allocation->user_count),
        .rotations = ARENA_NEW(arena, struct pucch_payload, allocation->user_count),
        .transmissions = ARENA_NEW(arena, struct transmission, transmissions),
        .biased_gains = ARENA_NEW(
            arena, vcomplex, plan->settings->importance ? fading_gain_count(&plan->fading) : 0),
        .scratch = waveform ? waveform_scratch_create(&plan->waveform, arena) : NULL,
        .sources = ARENA_NEW(arena, struct waveform_source, (size_t)LTE_SLOTS * transmissions),
        .sinks =
            ARENA_NEW(arena, struct waveform_sink, (size_t)LTE_SLOTS * allocation->block_count),
        .reached = ARENA_NEW(arena, bool, allocation->block_count),
        .signal = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan)),
        .noise = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan)),
        .expected = ARENA_NEW(arena, vcomplex, allocation->antennas * allocation->elements),
    };
    for (size_t i = 0; work->transmissions && i < transmissions; i++)
        work->transmissions[i].path.gains =
            ARENA_NEW(arena, vcomplex, fading_gain_count(&plan->fading));
    return arena->failed ? NULL : work;
}

struct pucch_workspace *pucch_workspace_create(const struct pucch_plan *plan, struct arena *arena)
{
    const struct receiver_choice *choice = &plan->settings->receiver.choice;
    struct pucch_workspace *work = pucch_sender_create(plan, false, arena);
    if (!work)
        return NULL;
    work->readings = ARENA_NEW(arena, struct pucch_reading,
                               (plan->setup->point_count + 1) * plan->settings->measured_end);
    if (!plan->stages) {
        work->adapter = adapter_create(choice, &pucch_cut, plan, plan->setup, arena);
        return work->adapter ? work : NULL;
    }
    if (!choice->chosen->linear_front_end) {
        work->received = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan));
        work->zeros = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan));
    }
    work->receiver = plan->stages->workspace(plan->receiver, arena);
    return arena->failed ? NULL : work;
}
