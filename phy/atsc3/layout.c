#include "phy/atsc3/layout.h"

#include "core/units.h"

enum { NO_PIPE = MOST_PLPS };

bool plp_cell_at(struct plp_extent extent, uint64_t address, uint32_t *cell)
{
    if (address < extent.start)
        return false;
    const uint64_t width = plp_subslice_size(extent);
    const uint64_t distance = address - extent.start;
    const uint64_t subslice =
        extent.interval ? MIN(distance / extent.interval, extent.subslices - 1) : 0;
    const uint64_t within = distance - subslice * extent.interval;
    *cell = (uint32_t)(subslice * width + within);
    return within < width && subslice * width + within < extent.size;
}

static uint32_t core_holding(const struct plp_layout *layout, uint32_t address, uint32_t *cell)
{
    for (uint32_t i = 0; i < layout->plp_count; i++)
        if (layout->plps[i].layer == PLP_CORE && plp_cell_at(layout->plps[i].extent, address, cell))
            return i;
    return NO_PIPE;
}

static uint32_t core_after(const struct plp_layout *layout, struct plp_extent last)
{
    uint32_t next = NO_PIPE;
    for (uint32_t i = 0; i < layout->plp_count; i++) {
        const uint32_t start = layout->plps[i].extent.start;
        if (layout->plps[i].layer == PLP_CORE && start > last.start &&
            (next == NO_PIPE || start < layout->plps[next].extent.start))
            next = i;
    }
    if (next == NO_PIPE)
        return NO_PIPE;
    const struct plp_extent extent = layout->plps[next].extent;
    const bool follows = plp_is_dispersed(last)
                             ? plp_is_dispersed(extent)
                             : !plp_is_dispersed(extent) && extent.start - last.start == last.size;
    return follows ? next : NO_PIPE;
}

uint32_t plp_overlays(const struct plp_layout *layout, struct plp_extent enhanced,
                      struct plp_overlay overlays[MOST_PLPS])
{
    uint32_t count = 0;
    uint32_t first = 0;
    uint32_t core = core_holding(layout, enhanced.start, &first);
    for (uint32_t done = 0; done < enhanced.size && core != NO_PIPE; first = 0) {
        const struct plp_extent beneath = layout->plps[core].extent;
        const uint32_t run = MIN(enhanced.size - done, beneath.size - first);
        overlays[count++] = (struct plp_overlay){core, first, done, run};
        done += run;
        core = core_after(layout, beneath);
    }
    return count;
}
