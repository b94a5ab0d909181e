/* The way of every PLP's cells through a cycle of frames: layers, time interleaver and mapping.
 *
 * A PLP's stream is its cells of all those frames before time interleaving, cut into FEC blocks.
 * The streams of all PLPs lie in one array, each padded to whole blocks. So do their payloads, as
 * [PLP][FEC block][byte], with a block's first bit in bit 7. */
#pragma once

#include "core/arena.h"
#include "phy/atsc3/bicm_format.h"
#include "phy/atsc3/layout.h"
#include "phy/atsc3/time_interleaver.h"

/* What a PLP keeps from frame to frame. */
struct plp_format {
    struct bicm_format coding;
    uint32_t block_cells;
    struct time_interleaver interleaver; /* of a core PLP */
    double injection_db;                 /* of an enhanced PLP */
};

struct plp_route {
    enum plp_layer layer;
    uint32_t first, cells;
    uint32_t first_byte, block_bytes; /* of its payload */
    uint32_t blocks;                  /* with the last, which the cycle's end may cut short */
    uint32_t whole_blocks; /* that arrive within the cycle, as do the core blocks beneath them */
    bool *whole;           /* [block] */
    bool overlaid;         /* by an enhanced PLP */
    uint32_t *places;      /* [cell] of a core PLP, once routes_place has run */
};

/* sent = beta (core + alpha enhanced), for `count` cells from those places in the streams (6.4). */
struct layer_run {
    uint32_t core, enhanced, count;
    float alpha, beta;
};

struct routes {
    uint32_t stream_cells, payload_bytes;
    struct plp_route plps[MOST_PLPS]; /* [id] */
    uint32_t run_count;
    struct layer_run *runs;
};

struct frame_cycle {
    uint32_t frames;
    const struct plp_layout *layouts; /* without faults */
    const struct plp_format *formats; /* [id] */
};

/* Where an FEC block's payload begins among those of all PLPs. */
static inline size_t route_payload(const struct plp_route *route, size_t block)
{
    return route->first_byte + block * route->block_bytes;
}

/* All but the places. False if memory ran out. */
bool routes_init(struct routes *routes, const struct frame_cycle *cycle, struct arena *arena);

/* places[address] says where each cell of each frame in turn ends up. False if memory ran out. */
bool routes_place(struct routes *routes, const struct frame_cycle *cycle, const uint32_t *places,
                  struct arena *arena);

/* From the core PLPs' streams to their places, and back. */
void routes_map(const struct routes *routes, const float *streams, float *grid);
void routes_demap(const struct routes *routes, const float *grid, float *streams);
