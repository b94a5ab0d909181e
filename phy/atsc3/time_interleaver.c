#include "phy/atsc3/time_interleaver.h"

#include "core/bits.h"
#include "phy/atsc3/bicm.h"
#include "phy/atsc3/layout.h"
#include "phy/atsc3/shift_register.h"

static uint32_t address_width(uint32_t cells)
{
    return 32 - (uint32_t)__builtin_clz(cells - 1);
}

/* L of 7.1.5.2. */
static void fill_base_permutation(uint32_t cells, uint16_t *permutation)
{
    const uint32_t width = address_width(cells);
    for (uint32_t i = 0, state = 0, count = 0; count < cells; i++) {
        state = register_next(state, i, width - 1);
        const uint32_t address = state | i % 2 << (width - 1);
        if (address < cells)
            permutation[count++] = (uint16_t)address;
    }
}

/* P of 7.1.5.2, which repeats after `cells` FEC blocks. */
static void fill_shifts(uint32_t cells, uint16_t *shifts)
{
    const uint32_t width = address_width(cells);
    for (uint32_t i = 0, count = 0; count < cells; i++) {
        const uint32_t reversed = reverse_bits(i, width);
        if (reversed < cells)
            shifts[count++] = (uint16_t)reversed;
    }
}

void hybrid_sources(struct time_interleaver interleaver, uint32_t block_cells, uint32_t blocks,
                    uint32_t most_blocks, uint32_t *sources)
{
    uint16_t permutation[BICM_MOST_CELLS] = {0};
    uint16_t shifts[BICM_MOST_CELLS] = {0};
    if (interleaver.cell_interleaver) {
        fill_base_permutation(block_cells, permutation);
        fill_shifts(block_cells, shifts);
    }
    const uint32_t ti_blocks = interleaver.ti_blocks;
    const uint32_t columns = divide_up(most_blocks, ti_blocks);
    for (uint32_t ti_block = 0, first = 0; ti_block < ti_blocks; ti_block++) {
        const uint32_t filled = blocks / ti_blocks + (ti_block >= ti_blocks - blocks % ti_blocks);
        /* The twisted block interleaver reads diagonals, past its empty columns (7.1.5.4). */
        for (uint32_t diagonal = 0; diagonal < columns; diagonal++) {
            for (uint32_t row = 0; row < block_cells; row++) {
                const uint32_t column = (row + diagonal) % columns;
                if (column < columns - filled)
                    continue;
                const uint32_t block = column - (columns - filled);
                const uint32_t cell =
                    interleaver.cell_interleaver
                        ? ((uint32_t)permutation[row] + shifts[block % block_cells]) % block_cells
                        : row;
                *sources++ = (first + block) * block_cells + cell;
            }
        }
        first += filled;
    }
}

void convolutional_sources(uint32_t rows, uint32_t cells, uint32_t *sources)
{
    for (uint32_t q = 0, unsent = 0; q < cells; q++) {
        const uint32_t delay = rows * (q % rows);
        if (delay <= q) {
            sources[q] = q - delay;
            continue;
        }
        while (unsent + rows * (unsent % rows) < cells)
            unsent++;
        sources[q] = unsent++;
    }
}
