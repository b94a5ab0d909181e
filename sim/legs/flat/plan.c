/* Makes the plan: the constellation, the code and the fading. */
#include "sim/legs/flat/plan.h"

#include "core/units.h"

static bool plan_code(struct flat_plan *plan, struct arena *arena)
{
    const struct flat_settings *settings = plan->settings;
    plan->positions =
        ARENA_NEW(arena, uint32_t, (size_t)settings->sizes.symbols * plan->constellation.bits);
    if (plan->positions)
        plan->code_plan = plan->code->plan(&settings->modem.coding, settings->sizes,
                                           plan->positions, &plan->constellation, arena);
    return plan->code_plan != NULL;
}

const struct flat_plan *flat_plan_create(const struct flat_settings *settings,
                                         const struct plan_setup *setup, struct arena *arena)
{
    const struct flat_section *modem = &settings->modem;
    struct flat_plan *plan = ARENA_NEW(arena, struct flat_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct flat_plan){settings, setup,
                               .stages = receiver_stages(&settings->receiver.choice, setup->isa),
                               .code = part_at(codes, modem->code, setup->isa)};
    constellation_of_modulation(&plan->constellation, modem->coding.modulation);
    if (flat_is_coded(settings) && !plan_code(plan, arena))
        return NULL;
    if (modem->q_delay || modem->rotation_deg != 0)
        constellation_rotate(&plan->constellation,
                             (float complex)phasor(modem->rotation_deg / 360));
    return fading_diversity(&settings->channel.fading, &plan->diversity) &&
                   fading_plan_init(&plan->fading, &settings->channel.fading, 0, 1, arena)
               ? plan
               : NULL;
}
