/* Allocates one thread's workspace. */
#include "sim/legs/phich/stages_lanes.h"

/* `count` observations, in three allocations. NULL if memory ran out. */
static struct observation *create_observations(const struct phich_plan *plan, size_t count,
                                               struct arena *arena)
{
    const size_t each = (size_t)plan->antennas * PHICH_REGS;
    struct observation *all = ARENA_NEW(arena, struct observation, count);
    struct phich_samples *samples = ARENA_NEW(arena, struct phich_samples, (2 * count * each));
    struct phich_response *channels = ARENA_NEW(arena, struct phich_response, (count * each));
    if (!all || !samples || !channels)
        return NULL;
    for (size_t i = 0; i < count; i++)
        all[i] = (struct observation){&samples[2 * i * each], &samples[(2 * i + 1) * each],
                                      &channels[i * each]};
    return all;
}

struct phich_workspace *phich_workspace_create(const struct phich_plan *plan, struct arena *arena)
{
    const struct receiver_choice *choice = &plan->settings->receiver.choice;
    const size_t indicators = plan->settings->indicator_count;
    const size_t cache_size = plan->stages ? 1 : plan->measured_count;
    const size_t sums = plan->stages && !choice->chosen->linear_front_end;
    struct observation *observations = create_observations(plan, 1 + sums + cache_size, arena);
    struct phich_workspace *work = ARENA_NEW(arena, struct phich_workspace, 1);
    if (!observations || !work)
        return NULL;
    *work = (struct phich_workspace){
        .spread = ARENA_NEW(arena, struct spread_indicator, indicators),
        .units = ARENA_NEW(arena, struct unit_signal, plan->unit_count),
        .path = sparse_path_create(&plan->grid, arena),
        .seen = observations[0],
        .summed = observations[sums],
        .cache = &observations[1 + sums],
        .cache_size = cache_size,
        .estimate = ARENA_NEW(arena, struct phich_response, (size_t)plan->antennas * PHICH_REGS),
        .own = ARENA_NEW(arena, uint32_t, indicators),
        .soft = ARENA_NEW(arena, vfloat, (plan->setup->point_count * indicators)),
    };
    if (!plan->stages)
        work->adapter = adapter_create(choice, &phich_cut, plan, plan->setup, arena);
    else if (plan->stages->workspace_bytes)
        work->receiver =
            arena_array(arena, 1, plan->stages->workspace_bytes(plan->branches, plan->antennas));
    return arena->failed ? NULL : work;
}
