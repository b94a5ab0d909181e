#include "phy/atsc3/carriers.h"

#include "core/units.h"
#include "phy/atsc3/shift_register.h"

static const double continual_boost_db = 8.52;

static const struct additional_pilots *additional_for(uint32_t fft, uint32_t dx)
{
    const struct additional_pilots *row = additional_pilots;
    while (row->fft && (row->fft != fft || row->dx != dx))
        row++;
    return row;
}

bool pilot_pattern_exists(uint32_t fft, const struct pilot_pattern *pattern)
{
    return additional_for(fft, pattern->dx)->carriers[pattern->dy - 2] != 0;
}

const struct guard_interval *guard_interval_find(uint32_t fft, uint32_t samples, uint32_t dx)
{
    const struct guard_interval *found = NULL;
    for (const struct guard_interval *guard = guard_intervals; guard->fft; guard++)
        if (guard->fft == fft && guard->samples == samples && (!found || guard->preamble_dx == dx))
            found = guard;
    return found;
}

/* amplitudes[relative carrier] of the scattered, edge and additional pilots. */
static void place_scattered(const struct ofdm_format *format, uint32_t kind,
                            const struct symbol_pattern *pattern, float *amplitudes)
{
    const float amplitude = (float)sqrt(pattern->scattered_power);
    const uint32_t dy = kind >= SYMBOL_DATA ? format->pilots->dy : 1;
    const uint32_t phase = kind >= SYMBOL_DATA ? (kind - SYMBOL_DATA) % dy : 0;
    for (uint32_t k = pattern->dx * phase; k < pattern->carriers; k += pattern->dx * dy)
        amplitudes[k] = amplitude;
    amplitudes[0] = amplitudes[pattern->carriers - 1] = amplitude;
    /* The pilot carriers between the edges may not divide evenly among the phases. Those with one
     * more have it made continual. */
    const uint32_t fuller_phases = ((pattern->carriers - 1) / pattern->dx - 1) % dy;
    for (uint32_t i = 0; i < fuller_phases; i++)
        amplitudes[additional_for(format->fft, pattern->dx)->carriers[i]] = amplitude;
}

static void place_continual(uint32_t fft, uint32_t carriers, float *amplitudes)
{
    const uint32_t thinning = OFDM_32K / fft;
    const uint32_t lowest = (ofdm_carriers(fft, 0) - carriers) / 2;
    for (uint32_t i = 0; i < OFDM_CONTINUAL_PILOTS; i += thinning) {
        const uint32_t absolute = continual_pilots_32k[i] / thinning;
        if (absolute >= lowest && absolute - lowest < carriers)
            amplitudes[absolute - lowest] = (float)db_to_amplitude(continual_boost_db);
    }
}

/* A closing symbol has more pilots, and leaves cells null to keep a data symbol's power. */
static uint32_t closing_cells(const struct ofdm_format *format,
                              const struct symbol_pattern *pattern)
{
    const uint32_t between_edges = (pattern->carriers - 1) / pattern->dx - 1;
    const uint32_t dy = format->pilots->dy;
    const uint32_t more_pilots = between_edges - between_edges / dy - between_edges % dy;
    return pattern->data_count - (uint32_t)(more_pilots * (pattern->scattered_power - 1));
}

bool symbol_pattern_init(struct symbol_pattern *pattern, const struct ofdm_format *format,
                         uint32_t kind, struct arena *arena)
{
    const bool preamble = kind < SYMBOL_CLOSING;
    const uint32_t widest = ofdm_carriers(format->fft, format->reduction);
    const uint32_t carriers =
        kind == SYMBOL_FIRST_PREAMBLE ? ofdm_carriers(format->fft, OFDM_MOST_REDUCTION) : widest;
    *pattern = (struct symbol_pattern){
        .first = (widest - carriers) / 2,
        .carriers = carriers,
        .dx = preamble ? format->guard->preamble_dx : format->pilots->dx,
        .scattered_power = db_to_power(preamble ? format->guard->preamble_boost_db
                                                : format->pilots->boost_db[format->boost]),
        .pilots = ARENA_NEW(arena, float, widest),
        .data_carriers = ARENA_NEW(arena, uint32_t, widest)};
    if (!pattern->pilots || !pattern->data_carriers)
        return false;
    if (arena->counting)
        return true;
    float *pilots = &pattern->pilots[pattern->first];
    place_scattered(format, kind, pattern, pilots);
    place_continual(format->fft, carriers, pilots);

    /* The next 13 bits of the reference sequence (8.1.2), the first in bit 0. */
    uint32_t reference = 0x1B;
    for (uint32_t k = 0; k < carriers; k++) {
        if (pilots[k] == 0)
            pattern->data_carriers[pattern->data_count++] = pattern->first + k;
        else if (reference & 1U)
            pilots[k] = -pilots[k];
        pattern->power += pilots[k] * pilots[k];
        reference = register_step(reference, 13, 0x1B);
    }
    pattern->active = kind == SYMBOL_CLOSING ? closing_cells(format, pattern) : pattern->data_count;
    pattern->nulls_below = (pattern->data_count - pattern->active) / 2;
    pattern->power += pattern->active;
    return true;
}
