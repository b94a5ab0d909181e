/* Finds the owner of an address in either layer. */
#include "sim/legs/broadcast/occupants.h"

void occupancy_init(struct occupancy *occupancy, const struct plp_layout *layout)
{
    occupancy->layout = layout;
    occupancy->run_count = 0;
    for (uint32_t owner = 0; owner < layout->plp_count; owner++) {
        if (layout->plps[owner].layer != PLP_ENHANCED)
            continue;
        struct plp_overlay overlays[MOST_PLPS];
        const uint32_t count = plp_overlays(layout, layout->plps[owner].extent, overlays);
        for (uint32_t i = 0; i < count; i++)
            occupancy->runs[occupancy->run_count++] = (struct owned_run){owner, overlays[i]};
    }
}

static void add_taker(struct occupant *occupant, uint32_t owner, uint32_t cell)
{
    if (occupant->takers++ == 0)
        *occupant = (struct occupant){1, owner, cell};
}

struct occupant occupant_at(const struct occupancy *occupancy, enum plp_layer layer,
                            uint32_t address)
{
    const struct plp_layout *layout = occupancy->layout;
    struct occupant core = {0};
    for (uint32_t owner = 0; owner < layout->plp_count + layout->reserved_count; owner++) {
        const struct plp_extent *extent = plp_core_extent(layout, owner);
        uint32_t cell = 0;
        if (!extent || !plp_cell_at(*extent, address, &cell))
            continue;
        add_taker(&core, owner, cell);
        /* The subslice before may reach this far too. */
        if (plp_is_dispersed(*extent) && cell >= plp_subslice_size(*extent) &&
            cell % plp_subslice_size(*extent) + extent->interval < plp_subslice_size(*extent))
            core.takers++;
    }
    if (layer == PLP_CORE)
        return core;
    struct occupant enhanced = {0};
    for (uint32_t i = 0; core.takers > 0 && i < occupancy->run_count; i++) {
        const struct plp_overlay *run = &occupancy->runs[i].overlay;
        if (run->core == core.owner && core.cell >= run->core_first &&
            core.cell - run->core_first < run->count)
            add_taker(&enhanced, occupancy->runs[i].owner,
                      run->enhanced_first + core.cell - run->core_first);
    }
    return enhanced;
}
