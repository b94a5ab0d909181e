/* The time interleavers of a core PLP (A/322 7.1), as permutations: out[q] = in[sources[q]]. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum time_interleaver_mode { TI_NONE, TI_HYBRID, TI_CONVOLUTIONAL };

enum { TI_MOST_BLOCKS = 16 };

struct time_interleaver {
    enum time_interleaver_mode mode;
    uint32_t ti_blocks;    /* hybrid: in each frame */
    bool cell_interleaver; /* hybrid */
    uint32_t rows;         /* convolutional */
};

/* The most that a cell is delayed across frames. */
static inline uint32_t time_interleaver_delay(struct time_interleaver interleaver)
{
    return interleaver.mode == TI_CONVOLUTIONAL ? interleaver.rows * (interleaver.rows - 1) : 0;
}

/* One frame's `blocks` FEC blocks, of a PLP that never has more than `most_blocks` (7.1.5). */
void hybrid_sources(struct time_interleaver interleaver, uint32_t block_cells, uint32_t blocks,
                    uint32_t most_blocks, uint32_t *sources);

/* `cells` of an endless stream, from row 0 (7.1.4). The cells that are still in the delay lines at
 * the end stand in for those that were there at the start. */
void convolutional_sources(uint32_t rows, uint32_t cells, uint32_t *sources);
