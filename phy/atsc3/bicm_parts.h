/* What a struct bicm is made of. Coding a block needs none of this; looking inside one does. */
#pragma once

#include "phy/atsc3/bit_interleaver.h"
#include "phy/atsc3/constellation.h"
#include "phy/atsc3/outer_code.h"

struct bicm {
    struct bicm_format format;
    uint8_t scrambler[BICM_MOST_PAYLOAD_BYTES];
    struct outer_coder outer;
    struct ldpc_code code;
    struct bit_interleaver interleaver;
    struct constellation constellation;
};

/* A block on its way through the transmitter. */
struct bicm_block {
    uint8_t bytes[BICM_MOST_PAYLOAD_BYTES]; /* scrambled, with the outer parity */
    uint8_t word[BICM_LONG_BITS];           /* see ldpc.h */
    uint8_t cell_words[BICM_MOST_CELLS];
};

void bicm_scramble(const struct bicm *bicm, const uint8_t *from, uint8_t *to);
void bicm_encode_block(const struct bicm *bicm, const uint8_t *payload, struct bicm_block *block);
