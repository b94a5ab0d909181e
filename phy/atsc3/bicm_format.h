/* The choices and sizes that the stages of ATSC 3.0's coding and modulation share (A/322 6.1). */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
