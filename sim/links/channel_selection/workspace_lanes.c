/* Allocates one thread's workspace. */
#include "sim/links/channel_selection/stages_lanes.h"

void *selection_workspace_create(const void *memory, struct arena *arena)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = ARENA_NEW(arena, struct selection_workspace, 1);
    if (!work)
        return NULL;
    work->loops = ARENA_NEW(arena, struct loop, (size_t)GROUP_BATCHES * plan->point_count);
    if (plan->settings->uplink_kind == UPLINK_PUCCH)
        work->air = pucch_workspace_for(&plan->uplink, false, arena);
    return arena->failed ? NULL : work;
}
