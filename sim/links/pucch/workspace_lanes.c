/* Allocates one thread's workspace. */
#include "sim/links/pucch/stages_lanes.h"

struct pucch_workspace *pucch_workspace_for(const struct pucch_plan *plan, bool all_at_once,
                                            struct arena *arena)
{
    const bool waveform = plan->settings->channel.model == MODEL_WAVEFORM;
    const size_t transmissions = waveform || all_at_once ? plan->emission_count : 1;
    const size_t grids = (size_t)plan->block_count * plan->antennas;
    size_t cces = 0;
    for (uint32_t cell = 0; cell < plan->cell_count; cell++)
        cces = MAX(cces, (size_t)(plan->cells[cell]->last_cce + 1));
    struct pucch_workspace *work = ARENA_NEW(arena, struct pucch_workspace, 1);
    if (!work)
        return NULL;
    *work = (struct pucch_workspace){
        .sequences = ARENA_NEW(arena, const vcomplex *, plan->cell_count),
        .loaded = arena_array(arena, plan->cell_count + LTE_SUBFRAMES, sizeof *work->loaded),
        .users = ARENA_NEW(arena, struct user_draw, plan->settings->user_count),
        .starts = ARENA_NEW(arena, vmask, cces),
        .transmissions = ARENA_NEW(arena, struct transmission, transmissions),
        .biased_gains = ARENA_NEW(
            arena, vcomplex, plan->settings->importance ? fading_gain_count(&plan->fading) : 0),
        .scratch = waveform ? waveform_scratch_create(&plan->waveform, arena) : NULL,
        .sources = ARENA_NEW(arena, struct waveform_source, (size_t)LTE_SLOTS * transmissions),
        .sinks = ARENA_NEW(arena, struct waveform_sink, (size_t)LTE_SLOTS * plan->block_count),
        .signal = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan)),
        .noise = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan)),
        .spare = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan)),
        .expected = ARENA_NEW(arena, vcomplex, plan->antennas * plan->elements),
        .banks = ARENA_NEW(arena, struct pucch_bank, 2 * grids),
        .reached = ARENA_NEW(arena, bool, plan->block_count),
        .censuses = ARENA_NEW(arena, struct pucch_census, plan->block_count),
        .events = ARENA_NEW(arena, vuint, (size_t)ACK_METRICS * plan->point_count),
    };
    for (size_t i = 0; work->transmissions && i < transmissions; i++)
        work->transmissions[i].path.gains =
            ARENA_NEW(arena, vcomplex, fading_gain_count(&plan->fading));
    return arena->failed ? NULL : work;
}

void *pucch_workspace_create(const void *memory, struct arena *arena)
{
    return pucch_workspace_for(memory, false, arena);
}
