/* Allocates one thread's workspace. */
#include "sim/links/phich/stages_lanes.h"

void *phich_workspace_create(const void *memory, struct arena *arena)
{
    const struct phich_plan *plan = memory;
    const struct fading_config *config = &plan->fading.config;
    const size_t ports = plan->mixing.ports;
    const size_t antennas = config->antennas;
    const size_t gains = ports * fading_gain_count(&plan->fading);
    const size_t taps = ports * antennas * PHICH_INSTANTS * config->profile.taps;
    const size_t decisions = plan->point_count * indicator_count(plan);
    const size_t words = (size_t)LANES * plan->settings->grants.count * PHICH_GRANT_WORDS;
    struct phich_workspace *work = ARENA_NEW(arena, struct phich_workspace, 1);
    if (!work)
        return NULL;
    work->indicators = ARENA_NEW(arena, struct indicator, indicator_count(plan));
    work->units = ARENA_NEW(arena, struct unit_signal, plan->unit_count);
    work->gains = ARENA_NEW(arena, vcomplex, gains);
    work->taps = ARENA_NEW(arena, vcomplex, taps);
    work->observations = ARENA_NEW(arena, struct observation, antennas * PHICH_REGS);
    work->soundings = ARENA_NEW(arena, struct phich_sounding, antennas * PHICH_REGS);
    work->soft = ARENA_NEW(arena, vfloat, decisions);
    work->words = ARENA_NEW(arena, uint32_t, words);
    return arena->failed ? NULL : work;
}
