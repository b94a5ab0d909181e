/* A transport block's CRC, code blocks and rate matching (TS 36.212 5.1.2, 5.2.2.1 to 5.2.2.5). */
#pragma once

#include "phy/fec/crc.h"
#include "phy/fec/turbo.h"

enum { TRANSPORT_MOST_BITS = 240000, TRANSPORT_MOST_BLOCKS = 40 };

struct code_block {
    uint32_t bits, filler;           /* K and F */
    uint32_t first_payload, payload; /* its share of the transport block with that one's CRC */
    uint32_t first_bit, first_coded; /* where it and its code word lie among the others */
};

struct transport_block {
    uint32_t payload_bits, block_count;
    uint32_t total_bits, total_coded; /* the sums of K, and of the code words' lengths */
    struct code_block blocks[TRANSPORT_MOST_BLOCKS];
    struct turbo_code codes[2]; /* of the first block and of the last, after transport_prepare */
};

void transport_segment(struct transport_block *transport, uint32_t payload_bits);

/* False if memory ran out. */
bool transport_prepare(struct transport_block *transport, struct arena *arena);

static inline const struct turbo_code *transport_code(const struct transport_block *transport,
                                                      const struct code_block *block)
{
    return &transport->codes[block->bits != transport->codes[0].bits];
}

/* The slices that transport_encode and a decoder need as scratch. */
static inline size_t transport_scratch_size(const struct transport_block *transport)
{
    return transport->payload_bits + 2 * (size_t)TURBO_MOST_BITS + 6 * (size_t)CRC_BITS;
}

/* Puts the CRC behind payload[], and fills coded[total_coded]. */
void transport_encode(const struct transport_block *transport, slice *payload, slice *coded,
                      slice *scratch);

/* positions[symbols * symbol_bits]: the place in coded[] of each bit that is sent. */
void transport_rate_match(const struct transport_block *transport, uint32_t redundancy_version,
                          uint32_t symbols, uint32_t symbol_bits, uint32_t *positions);
