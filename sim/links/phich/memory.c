/* Estimates the memory of the plan and of one workspace, from their large arrays. */
#include "sim/links/phich/plan.h"

void phich_estimate_memory(const struct phich_settings *settings, struct link_facts *facts)
{
    const struct phich_format *format = &settings->format;
    const struct fading_config *fading = &settings->channel.fading;
    const uint32_t symbols = LTE_SLOTS * lte_slot_symbols(settings->cell.lte.prefix);
    const double views = (double)phich_unit_count(format) * PHICH_REGS * phich_branches(format);
    const double indicators = (double)settings->grants.count * LTE_MOST_CODEWORDS;
    const double per_port = fading_estimate_gains(fading, LTE_SUBFRAME_S, symbols, 1) +
                            (double)fading->antennas * PHICH_INSTANTS * fading->profile.taps;
    const double vectors =
        format->ports * per_port + indicators * PHICH_ELEMENTS + views * REG_ELEMENTS;
    const double pilots = CRS_SYMBOLS * PHICH_TOLD_ROW_PILOTS;
    const double steering = views * (REG_ELEMENTS + pilots) * fading->profile.taps;
    const double filters =
        settings->estimator == PHICH_ESTIMATOR_CRS ? views * REG_ELEMENTS * pilots : 0;
    facts->memory_bytes = vectors * COMPLEX_VECTOR_BYTES + steering * sizeof(float complex);
    facts->point_bytes = indicators * VECTOR_BYTES + filters * sizeof(float complex);
}
