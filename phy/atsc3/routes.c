#include "phy/atsc3/routes.h"

#include "core/units.h"

enum { LOOK_AHEAD = 64 };

/* The cells of a core PLP's stream that lie in blocks which arrive whole. */
static uint32_t arriving_cells(const struct plp_route *route, const struct plp_format *format)
{
    const uint32_t delay = time_interleaver_delay(format->interleaver);
    const uint32_t cells = route->cells - MIN(delay, route->cells);
    return cells - cells % format->block_cells;
}

/* Marks the blocks that hold any of the cells from .. to - 1. */
static void mark_incomplete(struct plp_route *route, uint32_t block_cells, uint32_t from,
                            uint32_t to)
{
    for (uint32_t block = from / block_cells; from < to && block * block_cells < to; block++) {
        route->whole_blocks -= route->whole[block];
        route->whole[block] = false;
    }
}

static bool lay_out_streams(struct routes *routes, const struct frame_cycle *cycle,
                            struct arena *arena)
{
    for (uint32_t id = 0; id < MOST_PLPS; id++) {
        struct plp_route *route = &routes->plps[id];
        if (route->cells == 0)
            continue;
        const struct plp_format *format = &cycle->formats[id];
        route->first = routes->stream_cells;
        route->blocks = divide_up(route->cells, format->block_cells);
        route->first_byte = routes->payload_bytes;
        route->block_bytes = bicm_payload_bits(format->coding) / 8;
        route->whole_blocks = arriving_cells(route, format) / format->block_cells;
        route->whole = ARENA_NEW(arena, bool, route->blocks);
        if (!route->whole)
            return false;
        for (uint32_t block = 0; block < route->whole_blocks; block++)
            route->whole[block] = true;
        routes->stream_cells += route->blocks * format->block_cells;
        routes->payload_bytes += route->blocks * route->block_bytes;
    }
    return true;
}

/* earlier[id] counts each PLP's cells in the frames before this one. */
static void add_runs(struct routes *routes, const struct frame_cycle *cycle,
                     const struct plp_layout *layout, const struct plp *plp,
                     const uint32_t *earlier)
{
    struct plp_route *enhanced = &routes->plps[plp->id];
    const struct plp_format *format = &cycle->formats[plp->id];
    const double alpha = db_to_amplitude(-format->injection_db);
    struct plp_overlay overlays[MOST_PLPS];
    const uint32_t count = plp_overlays(layout, plp->extent, overlays);
    for (const struct plp_overlay *overlay = overlays; overlay < overlays + count; overlay++) {
        const uint32_t core_id = layout->plps[overlay->core].id;
        struct plp_route *core = &routes->plps[core_id];
        const uint32_t core_cell = earlier[core_id] + overlay->core_first;
        const uint32_t own_cell = earlier[plp->id] + overlay->enhanced_first;
        core->overlaid = true;
        routes->runs[routes->run_count++] =
            (struct layer_run){core->first + core_cell, enhanced->first + own_cell, overlay->count,
                               (float)alpha, (float)(1 / sqrt(1 + alpha * alpha))};
        const uint32_t arriving = arriving_cells(core, &cycle->formats[core_id]);
        mark_incomplete(enhanced, format->block_cells,
                        own_cell + arriving - MIN(arriving, core_cell), own_cell + overlay->count);
    }
}

bool routes_init(struct routes *routes, const struct frame_cycle *cycle, struct arena *arena)
{
    const struct plp_layout *end = cycle->layouts + cycle->frames;
    /* Within a frame each run ends with its enhanced PLP or with a core PLP. */
    *routes = (struct routes){
        .runs = ARENA_NEW(arena, struct layer_run, (size_t)cycle->frames * MOST_PLPS)};
    for (const struct plp_layout *layout = cycle->layouts; layout < end; layout++) {
        for (uint32_t i = 0; i < layout->plp_count; i++) {
            routes->plps[layout->plps[i].id].layer = layout->plps[i].layer;
            routes->plps[layout->plps[i].id].cells += layout->plps[i].extent.size;
        }
    }
    if (!routes->runs || !lay_out_streams(routes, cycle, arena))
        return false;
    uint32_t earlier[MOST_PLPS] = {0};
    for (const struct plp_layout *layout = cycle->layouts; layout < end; layout++) {
        for (uint32_t i = 0; i < layout->plp_count; i++)
            if (layout->plps[i].layer == PLP_ENHANCED)
                add_runs(routes, cycle, layout, &layout->plps[i], earlier);
        for (uint32_t i = 0; i < layout->plp_count; i++)
            earlier[layout->plps[i].id] += layout->plps[i].extent.size;
    }
    return true;
}

/* Of no size if the PLP is not in that frame. */
static struct plp_extent extent_of(const struct plp_layout *layout, uint32_t id)
{
    for (uint32_t i = 0; i < layout->plp_count; i++)
        if (layout->plps[i].id == id)
            return layout->plps[i].extent;
    return (struct plp_extent){.subslices = 1};
}

/* `sources` has room for the PLP's stream. */
static void place_plp(struct plp_route *route, const struct frame_cycle *cycle, uint32_t id,
                      const uint32_t *places, uint32_t *sources)
{
    const struct plp_format *format = &cycle->formats[id];
    const enum time_interleaver_mode mode = format->interleaver.mode;
    uint32_t most_cells = 0;
    for (uint32_t frame = 0; frame < cycle->frames; frame++)
        most_cells = MAX(most_cells, extent_of(&cycle->layouts[frame], id).size);
    if (mode == TI_CONVOLUTIONAL)
        convolutional_sources(format->interleaver.rows, route->cells, sources);

    for (uint32_t frame = 0, earlier = 0; frame < cycle->frames; frame++) {
        const struct plp_extent extent = extent_of(&cycle->layouts[frame], id);
        if (mode == TI_HYBRID)
            hybrid_sources(format->interleaver, format->block_cells,
                           extent.size / format->block_cells, most_cells / format->block_cells,
                           sources);
        for (uint32_t cell = 0; cell < extent.size; cell++) {
            const uint32_t source = mode == TI_CONVOLUTIONAL ? sources[earlier + cell]
                                    : mode == TI_HYBRID      ? earlier + sources[cell]
                                                             : earlier + cell;
            route->places[source] = places[plp_address(extent, cell)];
        }
        earlier += extent.size;
        places += cycle->layouts[frame].cells;
    }
}

bool routes_place(struct routes *routes, const struct frame_cycle *cycle, const uint32_t *places,
                  struct arena *arena)
{
    struct arena scratch = {.counting = arena->counting};
    uint32_t *sources = ARENA_NEW(&scratch, uint32_t, routes->stream_cells);
    arena->failed |= !sources;
    for (uint32_t id = 0; sources && id < MOST_PLPS; id++) {
        struct plp_route *route = &routes->plps[id];
        if (route->cells == 0 || route->layer != PLP_CORE)
            continue;
        route->places = ARENA_NEW(arena, uint32_t, route->cells + LOOK_AHEAD);
        if (route->places && !arena->counting)
            place_plp(route, cycle, id, places, sources);
    }
    arena_free(&scratch);
    return !arena->failed;
}

/* Interleaved cells all miss the cache, so each is asked for well before it is needed. */
void routes_map(const struct routes *routes, const float *streams, float *grid)
{
    for (const struct plp_route *route = routes->plps; route < routes->plps + MOST_PLPS; route++) {
        for (size_t cell = 0; route->places && cell < route->cells; cell++) {
            __builtin_prefetch(&grid[route->places[cell + LOOK_AHEAD]], 1, 2);
            grid[route->places[cell]] = streams[route->first + cell];
        }
    }
}

void routes_demap(const struct routes *routes, const float *grid, float *streams)
{
    for (const struct plp_route *route = routes->plps; route < routes->plps + MOST_PLPS; route++) {
        for (size_t cell = 0; route->places && cell < route->cells; cell++) {
            __builtin_prefetch(&grid[route->places[cell + LOOK_AHEAD]], 0, 2);
            streams[route->first + cell] = grid[route->places[cell]];
        }
    }
}
