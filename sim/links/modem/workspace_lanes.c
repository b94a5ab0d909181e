/* Allocates one thread's workspace. */
#include "phy/modem/mapper_lanes.h"
#include "sim/links/modem/stages_lanes.h"

void *modem_workspace_create(const void *memory, struct arena *arena)
{
    const struct modem_plan *plan = memory;
    struct modem_workspace *work = ARENA_NEW(arena, struct modem_workspace, 1);
    if (!work)
        return NULL;
    const enum modulation modulation = plan->settings->modem.modulation;
    for (uint32_t label = 0; label < 1U << modulation_bits(modulation); label++)
        work->points[label] = vc_lane(
            vc_mul(modulation_map(modulation, label + (vuint){0}), vc_splat(plan->turn)), 0);
    work->errors = ARENA_NEW(arena, struct errors, plan->point_count);
    if (plan->settings->modem.code == CODE_TURBO)
        modem_turbo_workspace_init(plan, &work->turbo, arena);
    if (plan->settings->modem.code == CODE_LDPC)
        work->ldpc = modem_ldpc_workspace_create(plan, work->points, arena);
    return arena->failed ? NULL : work;
}
