#include "channel/grid.h"

#include "core/units.h"

bool grid_plan_init(struct grid_plan *plan, const struct fading_plan *fading,
                    const struct numerology *numerology, const struct patch *patch,
                    struct arena *arena)
{
    const struct delay_profile *profile = &fading->config.profile;
    *plan = (struct grid_plan){
        .fading = fading,
        .patch = *patch,
        .spacing_hz = numerology->spacing_hz,
        .time_s = ARENA_NEW(arena, float, patch->symbols),
        .frequency_hz = ARENA_NEW(arena, float, patch->subcarriers),
        .weights = ARENA_NEW(arena, float, (size_t)patch->symbols * fading->terms),
        .steering = ARENA_NEW(arena, float complex, (size_t)patch->subcarriers * profile->taps),
    };
    if (arena->failed || arena->counting)
        return !arena->failed;
    for (size_t l = 0; l < patch->symbols; l++) {
        const uint32_t symbol = patch->first_symbol + (uint32_t)l;
        const double middle_s =
            numerology_start_s(numerology, symbol) + 0.5 / numerology->spacing_hz;
        plan->time_s[l] = (float)middle_s;
        fading_weights(fading, middle_s, symbol, &plan->weights[l * fading->terms]);
    }
    for (size_t k = 0; k < patch->subcarriers; k++) {
        const double frequency_hz =
            (patch->first_subcarrier + (double)k + numerology->shift) * numerology->spacing_hz;
        plan->frequency_hz[k] = (float)frequency_hz;
        for (size_t tap = 0; tap < profile->taps; tap++)
            plan->steering[(k / GRID_TILE * profile->taps + tap) * GRID_TILE + k % GRID_TILE] =
                (float complex)phasor(-frequency_hz * profile->delay_s[tap]);
    }
    return true;
}
