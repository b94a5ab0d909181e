/* The group-wise and block interleavers, and the split into cells (A/322 6.2.2, 6.2.3, 6.3.3). */
#pragma once

#include "phy/atsc3/ldpc.h"

/* [rate - 2][bits of a cell / 2 - 1]: pi(j), and the block interleaver's type as 'A' or 'B'. */
extern const uint8_t short_group_orders[LDPC_RATES][4][BICM_SHORT_BITS / LDPC_GROUP];
extern const uint8_t long_group_orders[LDPC_RATES][4][BICM_LONG_BITS / LDPC_GROUP];
extern const char block_interleaver_types[2][LDPC_RATES][5]; /* [long] first */

/* Both interleavers move whole stretches: `count` bits of the word, from `position` on, are bit
 * y_plane of the cells from `cell` on. */
struct bit_run {
    uint16_t position, plane, cell, count;
};

enum { MOST_BIT_RUNS = 2048 };

struct bit_interleaver {
    size_t run_count;
    struct bit_run runs[MOST_BIT_RUNS];
};

void bit_interleaver_init(struct bit_interleaver *interleaver, struct bicm_format format);
