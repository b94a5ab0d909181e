/* ATSC 3.0's coding and modulation of one FEC block (A/322 5.2.3 and 6.1 to 6.3): scrambler, outer
 * code, LDPC code, bit interleaver and constellation. phy/atsc3/bicm_lanes.h runs it. */
#pragma once

#include <stdint.h>

#include "core/arena.h"

enum {
    BICM_SHORT_BITS = 16200,
    BICM_LONG_BITS = 64800,
    BICM_LEAST_RATE = 2, /* fifteenths */
    BICM_MOST_RATE = 13,
    BICM_MOST_CELL_BITS = 8,
    BICM_MOST_CELLS = BICM_LONG_BITS / 2,
    BICM_MOST_PAYLOAD_BYTES = BICM_LONG_BITS / 15 * BICM_MOST_RATE / 8,
};

enum outer_code { OUTER_BCH, OUTER_CRC, OUTER_NONE };

struct bicm_format {
    uint32_t length;    /* of the LDPC code word: BICM_SHORT_BITS or BICM_LONG_BITS */
    uint32_t rate;      /* in fifteenths */
    uint32_t cell_bits; /* 2, 4, 6 or 8 */
    enum outer_code outer;
};

static inline uint32_t bicm_cells(struct bicm_format format)
{
    return format.length / format.cell_bits;
}

/* A whole number of bytes. */
static inline uint32_t bicm_payload_bits(struct bicm_format format)
{
    const uint32_t bch_bits = format.length == BICM_LONG_BITS ? 192 : 168;
    return format.length / 15 * format.rate - (format.outer == OUTER_BCH   ? bch_bits
                                               : format.outer == OUTER_CRC ? 32
                                                                           : 0);
}

struct bicm_effort {
    uint32_t iterations; /* at most */
    bool early_stop;     /* once all parity checks hold */
};

/* Read-only once made, so threads may share it. */
struct bicm;

/* NULL if memory ran out. */
const struct bicm *bicm_create(struct bicm_format format, struct arena *arena);

/* The first `count` bytes of the scrambler's sequence (5.2.3), its first bit in bit 7. */
void scrambler_sequence(uint8_t *bytes, size_t count);
