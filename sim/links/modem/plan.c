/* Makes the plan: the code and the fading. */
#include "sim/links/modem/plan.h"
#include "core/units.h"

const void *modem_create(const void *memory, const struct plan_setup *setup, struct arena *arena)
{
    const struct modem_settings *settings = memory;
    struct modem_plan *plan = ARENA_NEW(arena, struct modem_plan, 1);
    const float *amplitudes = setup->noise_amplitudes;
    if (!plan || !amplitudes)
        return NULL;
    *plan =
        (struct modem_plan){settings,
                            setup->seed,
                            setup->point_count,
                            amplitudes,
                            .rotated = settings->modem.q_delay || settings->modem.rotation_deg != 0,
                            .turn = (float complex)phasor(settings->modem.rotation_deg / 360)};
    if (settings->modem.code == CODE_TURBO) {
        const size_t sent = (size_t)settings->symbols * modulation_bits(settings->modem.modulation);
        plan->positions = ARENA_NEW(arena, uint32_t, sent);
        if (!plan->positions ||
            !turbo_code_init(&plan->code, turbo_size_from((uint32_t)settings->modem.block_bits),
                             arena))
            return NULL;
        turbo_rate_match(plan->code.bits, 0, 0, 0, sent, plan->positions);
    }
    if (settings->modem.code == CODE_LDPC) {
        plan->bicm = bicm_create(settings->format, arena);
        if (!plan->bicm)
            return NULL;
    }
    return fading_diversity(&settings->channel.fading, &plan->diversity) &&
                   fading_plan_init(&plan->fading, &settings->channel.fading, 0, 1, arena)
               ? plan
               : NULL;
}
