/* The flat leg as a link uses it: send a message, then receive it at some points.
 *
 * A block goes through the leg in chunks that fit the first-level cache, and each is made anew when
 * it is needed. Without a code even the message and the decisions come and go by chunks, so that a
 * block of any length needs no memory. */
#pragma once

#include "phy/modem/constellation_lanes.h"
#include "sim/legs/batch_lanes.h"
#include "sim/legs/flat/plan.h"

enum { FLAT_CHUNK = 64 };

/* Symbols first .. first + count - 1 of a batch's blocks. `first` is a multiple of FLAT_CHUNK. */
struct flat_chunk {
    struct batch batch;
    uint32_t first;
    size_t count;
};

/* Of flat_batches batches. What it points to must last until it has been received. */
struct flat_message {
    struct batch first;
    const slice *payload; /* [bit], with a code */

    /* Without one, this fills labels[FLAT_CHUNK] for any chunk, as often as it is asked. */
    void (*label)(const void *context, struct flat_chunk chunk, vuint *labels);
    const void *context;
};

/* The decisions on a chunk, before any decoder. A position is an index into the points. */
struct flat_symbols {
    struct flat_chunk chunk;
    size_t position;
    const vuint *sent, *decided; /* labels; none are decided if a receiver decodes by itself */
    struct equalised equalised;  /* by the true channel, unless a receiver gave an estimate */
    const vfloat *weights;       /* of each symbol, in place of that under importance sampling */
};

struct flat_blocks {
    size_t position;
    const slice *decoded;       /* [bit] of the payload */
    const uint32_t *iterations; /* [trial]; 0 unless the decoder counts them */
};

/* Where to receive, and who takes the decisions. */
struct flat_listener {
    size_t point_count; /* up to the plan's */
    const float *noise_amplitudes;
    void (*take_symbols)(void *context, const struct flat_symbols *symbols);
    void (*take_blocks)(void *context, const struct flat_blocks *blocks);
    void *context;
};

struct flat_workspace;

/* NULL if memory ran out. */
struct flat_workspace *flat_workspace_create(const struct flat_plan *plan, struct arena *arena)
    PER_ISA(flat_workspace_create);

void flat_send(const struct flat_plan *plan, struct flat_workspace *work,
               struct flat_message message) PER_ISA(flat_send);

/* Decides the symbols of one of the message's batches. Each point gets its chunks in order. */
void flat_receive_symbols(const struct flat_plan *plan, struct flat_workspace *work,
                          struct batch batch, const struct flat_listener *listener)
    PER_ISA(flat_receive_symbols);

/* The same under importance sampling, at one position. Gives the weight of what a block shares. */
vfloat flat_receive_biased(const struct flat_plan *plan, struct flat_workspace *work,
                           size_t position, const struct flat_listener *listener)
    PER_ISA(flat_receive_biased);

/* With a code: decodes the wanted trials of the message. */
void flat_receive_blocks(const struct flat_plan *plan, struct flat_workspace *work, slice wanted,
                         const struct flat_listener *listener) PER_ISA(flat_receive_blocks);

/* The rest shows a trial of the message that was last sent, at point 0. */
struct cut_view flat_antennas(const struct flat_plan *plan, struct flat_workspace *work,
                              uint64_t trial) PER_ISA(flat_antennas);
void flat_trace(const struct flat_plan *plan, struct flat_workspace *work, struct trace *trace)
    PER_ISA(flat_trace);

/* Starts the figure, and gives its series of equalised symbols; NULL if memory ran out. Adding a
 * trial's gives false once it is full. */
struct series *flat_start_chart(const struct flat_plan *plan, struct trace *trace)
    PER_ISA(flat_start_chart);
bool flat_add_dots(const struct flat_plan *plan, struct flat_workspace *work, uint64_t trial,
                   struct series *dots) PER_ISA(flat_add_dots);

/* A random byte for each symbol, in the low bits of its word, under a mask. */
LANE_INLINE void flat_draw_bytes(struct stream stream, struct flat_chunk chunk, uint32_t mask,
                                 vuint bytes[FLAT_CHUNK])
{
    enum { BYTES_PER_DRAW = 16 };
    for (uint32_t i = 0; i < chunk.count; i += BYTES_PER_DRAW) {
        vuint words[4];
        random_words(stream, (chunk.first + i) / BYTES_PER_DRAW, words);
#pragma GCC unroll 16
        for (uint32_t j = 0; j < BYTES_PER_DRAW; j++)
            bytes[i + j] = words[j / 4] >> 8 * (j % 4) & mask;
    }
}
