/* The way of every pipe's cells through a cycle of frames: layers, time interleaver and mapping.
 *
 * A pipe's stream is its cells of all those frames before time interleaving, cut into FEC blocks.
 * The streams of all pipes lie in one array, each padded to whole blocks. */
#pragma once

#include "core/arena.h"
#include "phy/atsc3/layout.h"
#include "phy/atsc3/time_interleaver.h"

/* What a pipe keeps from frame to frame. */
struct pipe_format {
    uint32_t block_cells;
    struct time_interleaver interleaver; /* of a core pipe */
    double injection_db;                 /* of an enhanced pipe */
};

struct pipe_route {
    enum plp_layer layer;
    uint32_t first, cells;
    uint32_t blocks;       /* with the last, which the cycle's end may cut short */
    uint32_t whole_blocks; /* that arrive within the cycle, as do the core blocks beneath them */
    bool *whole;           /* [block] */
    bool overlaid;         /* by an enhanced pipe */
    uint32_t *places;      /* [cell] of a core pipe, once routes_place has run */
};

/* sent = beta (core + alpha enhanced), for `count` cells from those places in the streams (6.4). */
struct layer_run {
    uint32_t core, enhanced, count;
    float alpha, beta;
};

struct routes {
    uint32_t stream_cells;
    struct pipe_route pipes[PLP_MOST_PIPES]; /* [id] */
    uint32_t run_count;
    struct layer_run *runs;
};

struct frame_cycle {
    uint32_t frames;
    const struct plp_layout *layouts;  /* without faults */
    const struct pipe_format *formats; /* [id] */
};

/* All but the places. False if memory ran out. */
bool routes_init(struct routes *routes, const struct frame_cycle *cycle, struct arena *arena);

/* places[address] says where each cell of each frame in turn ends up. False if memory ran out. */
bool routes_place(struct routes *routes, const struct frame_cycle *cycle, const uint32_t *places,
                  struct arena *arena);

/* From the core pipes' streams to their places, and back. */
void routes_map(const struct routes *routes, const float *streams, float *grid);
void routes_demap(const struct routes *routes, const float *grid, float *streams);
