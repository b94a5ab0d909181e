#include "phy/lte/transport_block.h"

#include <string.h>

/* 5.1.2 */
void transport_segment(struct transport_block *transport, uint32_t payload_bits)
{
    const uint32_t with_crc = payload_bits + CRC_BITS;
    const uint32_t block_crc = with_crc > TURBO_MOST_BITS ? CRC_BITS : 0;
    const uint32_t room = TURBO_MOST_BITS - block_crc;
    const uint32_t count = (with_crc + room - 1) / room;
    const uint32_t needed = with_crc + count * block_crc;
    const struct turbo_size *larger = turbo_size_from((needed + count - 1) / count);
    const uint32_t step = count > 1 ? (uint32_t)(larger->bits - larger[-1].bits) : 0;
    const uint32_t smaller_count = step ? (count * larger->bits - needed) / step : 0;
    const uint32_t filler = count * larger->bits - smaller_count * step - needed;

    *transport = (struct transport_block){.payload_bits = payload_bits, .block_count = count};
    for (uint32_t r = 0, first_payload = 0; r < count; r++) {
        struct code_block *block = &transport->blocks[r];
        *block = (struct code_block){.bits = larger->bits - (r < smaller_count ? step : 0),
                                     .filler = r == 0 ? filler : 0,
                                     .first_payload = first_payload,
                                     .first_bit = transport->total_bits,
                                     .first_coded = transport->total_coded};
        block->payload = block->bits - block->filler - block_crc;
        first_payload += block->payload;
        transport->total_bits += block->bits;
        transport->total_coded += turbo_word_bits(block->bits);
    }
}

bool transport_prepare(struct transport_block *transport, struct arena *arena)
{
    return turbo_code_init(&transport->codes[0], turbo_size_from(transport->blocks[0].bits),
                           arena) &&
           turbo_code_init(&transport->codes[1],
                           turbo_size_from(transport->blocks[transport->block_count - 1].bits),
                           arena);
}

void transport_encode(const struct transport_block *transport, slice *payload, slice *coded,
                      slice *scratch)
{
    crc_attach(CRC_24A, payload, transport->payload_bits, scratch);
    for (uint32_t r = 0; r < transport->block_count; r++) {
        const struct code_block *block = &transport->blocks[r];
        slice *bits = scratch;
        memset(bits, 0, block->filler * sizeof *bits);
        memcpy(bits + block->filler, &payload[block->first_payload], block->payload * sizeof *bits);
        if (transport->block_count > 1)
            crc_attach(CRC_24B, bits, block->bits - CRC_BITS, scratch + TURBO_MOST_BITS);
        turbo_encode(transport_code(transport, block), bits, &coded[block->first_coded]);
    }
}

/* 5.1.4.1.2: the last blocks take the symbols that do not divide evenly. */
void transport_rate_match(const struct transport_block *transport, uint32_t redundancy_version,
                          uint32_t symbols, uint32_t symbol_bits, uint32_t *positions)
{
    const uint32_t count = transport->block_count;
    for (uint32_t r = 0; r < count; r++) {
        const struct code_block *block = &transport->blocks[r];
        const size_t sent =
            (size_t)symbol_bits * (symbols / count + (r >= count - symbols % count));
        turbo_rate_match(block->bits, block->filler, redundancy_version, block->first_coded, sent,
                         positions);
        positions += sent;
    }
}
