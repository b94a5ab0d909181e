/* The BCH code and the CRC that go before the LDPC code (A/322 6.1.2), on packed bytes. */
#pragma once

#include "core/arena.h"
#include "phy/atsc3/bicm_format.h"

enum { BCH_ERRORS = 12 };

/* Up to 192 coefficients, the highest power in the top bit of words[0]. */
struct remainder {
    uint64_t words[3];
};

struct outer_coder {
    enum outer_code kind;
    uint32_t payload_bytes, parity_bytes;
    struct remainder steps[256]; /* what a byte that leaves the register adds to it */

    uint32_t field_bits;           /* of the BCH code's field, and in it: */
    const uint16_t *powers, *logs; /* [2 (2^bits - 1)] and [2^bits] */
};

/* False if memory ran out. */
bool outer_coder_init(struct outer_coder *coder, struct bicm_format format, struct arena *arena);

/* Writes the parity behind the payload. */
void outer_encode(const struct outer_coder *coder, uint8_t *bytes);

/* BCH corrects up to BCH_ERRORS bits in place. False if errors are known to remain. */
bool outer_decode(const struct outer_coder *coder, uint8_t *bytes);
