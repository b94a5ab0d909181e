#include "channel/sparse_grid.h"

#include "core/units.h"

bool sparse_grid_init(struct sparse_grid *grid, const struct fading_config *config, double span_s,
                      const struct numerology *numerology, uint32_t ports, uint32_t instants,
                      const uint32_t *symbols, struct arena *arena)
{
    if (!fading_plan_init(&grid->fading, config, span_s, numerology->symbols, arena) ||
        !port_mixing_init(&grid->mixing, config, ports))
        return false;
    const size_t count = (size_t)ports * instants;
    grid->instants = instants;
    grid->time_s = ARENA_NEW(arena, double, count);
    grid->weights = ARENA_NEW(arena, float, (count * grid->fading.terms));
    if (!grid->time_s || !grid->weights)
        return false;
    for (size_t i = 0; i < count; i++) {
        grid->time_s[i] = numerology_start_s(numerology, symbols[i]) + 0.5 / numerology->spacing_hz;
        fading_weights(&grid->fading, grid->time_s[i], symbols[i],
                       &grid->weights[i * grid->fading.terms]);
    }
    return true;
}

void sparse_grid_steer(const struct sparse_grid *grid, double hz, float complex *steering)
{
    const struct delay_profile *profile = &grid->fading.config.profile;
    for (size_t tap = 0; tap < profile->taps; tap++)
        steering[tap] = (float complex)phasor(-hz * profile->delay_s[tap]);
}

double sparse_grid_correlation(const struct sparse_grid *grid, uint32_t port, uint32_t a,
                               uint32_t b)
{
    const size_t terms = grid->fading.terms;
    const float *weights = &grid->weights[(size_t)port * grid->instants * terms];
    double sum = 0;
    for (size_t term = 0; term < grid->fading.scattered_terms; term++)
        sum += (double)weights[a * terms + term] * weights[b * terms + term];
    return sum;
}
