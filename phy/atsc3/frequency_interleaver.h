/* The permutation of one OFDM symbol's data cells (A/322 7.3). */
#pragma once

#include <stdint.h>

#include "core/arena.h"

struct frequency_interleaver {
    uint32_t fft;
    uint16_t *candidates[2]; /* [even or odd symbol][fft]: the addresses before the offset */
};

/* False if memory ran out. */
bool frequency_interleaver_init(struct frequency_interleaver *interleaver, uint32_t fft,
                                struct arena *arena);

/* Cell i of `cells` goes to positions[i]. `symbol` counts from the first preamble symbol. */
void frequency_interleaver_positions(const struct frequency_interleaver *interleaver,
                                     uint32_t symbol, uint32_t cells, uint32_t *positions);
