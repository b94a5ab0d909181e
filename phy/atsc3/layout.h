/* Where the PLPs of one frame lie among its data cells (A/322 7.2.6).
 * A cell's address counts along frequency, then time. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_PLPS = 64, PLP_MOST_RESERVED = 16 };

enum plp_layer { PLP_CORE, PLP_ENHANCED, PLP_LAYERS };

/* One subslice is a non-dispersed extent, and has an interval of 0. */
struct plp_extent {
    uint32_t start, size, subslices, interval;
};

/* An enhanced PLP has one subslice: its cells follow those of the core PLPs beneath. */
struct plp {
    uint32_t id; /* below MOST_PLPS, and the same in every frame */
    enum plp_layer layer;
    struct plp_extent extent;
};

struct plp_layout {
    uint32_t cells;
    uint32_t plp_count, reserved_count;
    struct plp plps[MOST_PLPS];
    struct plp_extent reserved[PLP_MOST_RESERVED];
};

static inline uint32_t divide_up(uint32_t dividend, uint32_t divisor)
{
    return dividend / divisor + (dividend % divisor != 0);
}

static inline bool plp_is_dispersed(struct plp_extent extent)
{
    return extent.subslices > 1;
}

/* Of all but the last subslice, which may be shorter. */
static inline uint32_t plp_subslice_size(struct plp_extent extent)
{
    return divide_up(extent.size, extent.subslices);
}

static inline uint64_t plp_address(struct plp_extent extent, uint32_t cell)
{
    const uint32_t width = plp_subslice_size(extent);
    return extent.start + (uint64_t)(cell / width) * extent.interval + cell % width;
}

/* An owner is an index into the layout's PLPs, or plp_count more than one into its reserved
 * extents. NULL for an enhanced PLP. */
static inline const struct plp_extent *plp_core_extent(const struct plp_layout *layout,
                                                       uint32_t owner)
{
    if (owner >= layout->plp_count)
        return &layout->reserved[owner - layout->plp_count];
    return layout->plps[owner].layer == PLP_CORE ? &layout->plps[owner].extent : NULL;
}

/* False if the extent does not hold that address. */
bool plp_cell_at(struct plp_extent extent, uint64_t address, uint32_t *cell);

/* A run of an enhanced PLP's cells on consecutive cells of a core PLP, both counted before time
 * interleaving. */
struct plp_overlay {
    uint32_t core; /* index into the layout's PLPs */
    uint32_t core_first, enhanced_first, count;
};

/* An enhanced PLP begins on the core cell at its start. At the end of that core PLP it goes on to
 * the one that starts next, which must be of the same type and, if non-dispersed, leave no gap.
 * Gives the number of runs; they end early where there is no such core PLP. */
uint32_t plp_overlays(const struct plp_layout *layout, struct plp_extent enhanced,
                      struct plp_overlay overlays[MOST_PLPS]);
