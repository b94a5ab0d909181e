/* Allocates one thread's workspace. */
#include "core/units.h"
#include "sim/legs/flat/stages_lanes.h"

/* Points share a pass through the channel, as far as their soft bits fit these limits. */
enum { MOST_POINTS_AT_ONCE = 8, MOST_SOFT_BYTES = 10 << 20 };

static void add_code(const struct flat_plan *plan, struct flat_workspace *work, struct arena *arena)
{
    const size_t soft_size = flat_soft_size(plan->settings);
    const size_t fitting = MIN(MOST_SOFT_BYTES / (soft_size * sizeof(vsoft)), MOST_POINTS_AT_ONCE);
    work->points_at_once = plan->stages ? MAX(MIN(plan->setup->point_count, fitting), 1) : 1;
    work->soft = ARENA_NEW(arena, vsoft, work->points_at_once * soft_size);
    work->word = ARENA_NEW(arena, slice, plan->settings->sizes.word_bits);
    work->decoded = ARENA_NEW(arena, slice, plan->settings->sizes.word_bits);
    work->coder = plan->code->workspace(plan->code_plan, arena);
    if (plan->stages)
        return;
    work->probed = ARENA_NEW(arena, vcomplex, FLAT_PROBED_SYMBOLS);
    work->probed_power = ARENA_NEW(arena, vcomplex, FLAT_PROBED_SYMBOLS);
}

struct flat_workspace *flat_workspace_create(const struct flat_plan *plan, struct arena *arena)
{
    struct flat_workspace *work = ARENA_NEW(arena, struct flat_workspace, 1);
    if (!work)
        return NULL;
    for (size_t i = 0; i < FLAT_CHUNK; i++) /* for a channel that needs no combiner */
        work->power[i] = (vcomplex){lane_splat(1.0F), lane_splat(1.0F)};
    if (flat_is_coded(plan->settings))
        add_code(plan, work, arena);
    if (!plan->stages)
        work->adapter =
            adapter_create(&plan->settings->receiver.choice, &flat_cut, plan, plan->setup, arena);
    return arena->failed ? NULL : work;
}
