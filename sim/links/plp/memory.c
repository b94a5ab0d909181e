/* Estimates the memory of the plan and of one workspace, from their large arrays. */
#include "phy/atsc3/bicm.h"
#include "sim/links/plp/plan.h"

enum {
    CELL_BYTES = sizeof(float complex),
    SOFT_CELL_BYTES = CELL_BYTES + sizeof(float),
    PLACE_BYTES = sizeof(uint32_t),
    CODER_BYTES = 2 << 20,
};

/* Pipes of one format share a code. Its BCH field has three 16-bit entries for each element. */
static double code_bytes(const struct plp_settings *settings)
{
    const struct bicm_format *codings = settings->codings;
    double bytes = CODER_BYTES;
    for (uint32_t id = 0; id < settings->pipe_count; id++) {
        const double field = codings[id].length == BICM_LONG_BITS ? 1 << 16 : 1 << 14;
        if (plp_first_alike(settings, id) == id)
            bytes += sizeof(struct bicm) + (codings[id].outer == OUTER_BCH ? 6 * field : 0);
    }
    return bytes;
}

/* A filter along frequency for the preamble and one for data, and each symbol's along time. */
static double estimator_bytes(const struct plp_settings *settings)
{
    const double along_frequency =
        (double)ESTIMATOR_COLUMNS * ESTIMATOR_COLUMNS * settings->ofdm.pilots->dx;
    const double along_time = (double)ESTIMATOR_PILOTS * OFDM_MOST_DY * OFDM_MOST_DY;
    return 2 * along_frequency * CELL_BYTES + along_time * settings->air.symbols * sizeof(float);
}

void plp_estimate_memory(const struct plp_settings *settings, struct link_facts *facts)
{
    if (settings->obstacle)
        return;
    const struct broadcast_config *air = &settings->air;
    const bool estimates = settings->receiver.estimator == PLP_ESTIMATOR_BEST;
    /* Response, signal and noise, and the pilots. */
    const double per_antenna = CELL_BYTES * (3 + (estimates ? 1.0 / settings->ofdm.pilots->dx : 0));
    /* Its place, and the idle, the sent and the equalised grid. */
    const double per_carrier =
        PLACE_BYTES + 2 * CELL_BYTES + SOFT_CELL_BYTES + air->fading->antennas * per_antenna;
    /* Its payload, its stream, and its places as sent and as received. */
    const double per_cell = 1 + SOFT_CELL_BYTES + 2 * PLACE_BYTES;
    const double peaks = 2.0 * air->fft * settings->peaks.oversampling * CELL_BYTES;
    facts->memory_bytes = per_carrier * air->symbols * air->stride +
                          per_cell * settings->routes.stream_cells + peaks + code_bytes(settings) +
                          broadcast_bytes(air);
    facts->point_bytes = estimates ? estimator_bytes(settings) : 0;
}
