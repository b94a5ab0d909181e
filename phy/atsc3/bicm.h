/* ATSC 3.0's coding and modulation of one FEC block (A/322 5.2.3 and 6.1 to 6.3): scrambler, outer
 * code, LDPC code, bit interleaver and constellation. phy/atsc3/bicm_lanes.h runs it. */
#pragma once

#include "phy/atsc3/bit_interleaver.h"
#include "phy/atsc3/constellation.h"
#include "phy/atsc3/outer_code.h"
#include "phy/fec/code.h"

enum { BICM_USUAL_ITERATIONS = 50 };

/* The values of the keys modulation, code_rate, code_length and outer_code. */
struct bicm_choice {
    enum modulation modulation;
    double code_rate;
    int32_t code_length;
    enum outer_code outer_code;
};

/* Refuses what the standard does not have. `section` holds the keys, as "modem" or "plps.2". */
bool bicm_choose(struct bicm_choice choice, const char *section, struct bicm_format *format,
                 struct code_remark *remark);

/* Read-only once made, so threads may share it. */
struct bicm {
    struct bicm_format format;
    uint8_t scrambler[BICM_MOST_PAYLOAD_BYTES];
    struct outer_coder outer;
    struct ldpc_code code;
    struct bit_interleaver interleaver;
    struct constellation constellation;
};

/* NULL if memory ran out. A counting arena leaves the tables empty. */
const struct bicm *bicm_create(struct bicm_format format, struct arena *arena);

/* A block on its way through the transmitter. */
struct bicm_block {
    uint8_t bytes[BICM_MOST_PAYLOAD_BYTES]; /* scrambled, with the outer parity */
    uint8_t word[BICM_LONG_BITS];           /* see ldpc.h */
    uint8_t cell_words[BICM_MOST_CELLS];
};

void bicm_scramble(const struct bicm *bicm, const uint8_t *from, uint8_t *to);
void bicm_encode_block(const struct bicm *bicm, const uint8_t *payload, struct bicm_block *block);

/* The first `count` bytes of the scrambler's sequence (5.2.3), its first bit in bit 7. */
void scrambler_sequence(uint8_t *bytes, size_t count);
