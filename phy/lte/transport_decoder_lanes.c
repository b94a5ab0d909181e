#include "phy/lte/transport_decoder_lanes.h"

bool harq_buffer_init(struct harq_buffer *buffer, const struct transport_block *transport,
                      struct arena *arena)
{
    buffer->soft = ARENA_NEW(arena, vsoft, transport->total_coded);
    buffer->bits = ARENA_NEW(arena, slice, transport->total_bits);
    return buffer->soft && buffer->bits;
}

void harq_buffer_clear(struct harq_buffer *buffer, const struct transport_block *transport)
{
    memset(buffer->soft, 0, transport->total_coded * sizeof *buffer->soft);
    memset(buffer->passed, 0, sizeof buffer->passed);
}

void harq_buffer_forget(struct harq_buffer *buffer, const struct transport_block *transport,
                        slice trials)
{
    vsoft kept = {0};
    for (uint32_t place = 0; place < PAIR_TRIALS; place++)
        kept[place] = trials >> place & 1U ? 0 : -1;
    for (size_t i = 0; i < transport->total_coded; i++)
        buffer->soft[i] &= kept;
    for (uint32_t r = 0; r < transport->block_count; r++)
        buffer->passed[r] &= ~trials;
}

/* A decoder that has learnt nothing decides for all zeros, whose CRC is right. So a block of zeros
 * counts only where most of the soft bits that came in agree with it. */
static slice believable(const struct code_block *block, const struct harq_buffer *buffer,
                        slice passed)
{
    slice nonzero = 0;
    for (size_t k = 0; k < block->bits && passed & ~nonzero; k++)
        nonzero |= buffer->bits[block->first_bit + k];
    if (!(passed & ~nonzero))
        return passed;
    vsoft balance = {0};
    vsoft heard = {0};
    for (size_t i = 0; i < turbo_word_bits(block->bits); i++) {
        const vsoft soft = buffer->soft[block->first_coded + i];
        balance += (soft < 0) - (soft > 0);
        heard -= soft != 0;
    }
    return passed & (nonzero | (soft_decide((heard >> 2) - balance) &
                                soft_decide((int16_t)(block->payload / 2) - heard)));
}

slice transport_decode(const struct transport_block *transport, struct turbo_decoder *decoder,
                       uint32_t iterations, slice wanted, struct harq_buffer *buffer,
                       slice *payload, slice *scratch)
{
    const bool several = transport->block_count > 1;
    slice all_blocks = wanted;
    for (uint32_t r = 0; r < transport->block_count; r++) {
        const struct code_block *block = &transport->blocks[r];
        const struct turbo_task task = {transport_code(transport, block), block->filler, iterations,
                                        several ? CRC_24B : CRC_24A, wanted & ~buffer->passed[r]};
        slice *bits = &buffer->bits[block->first_bit];
        buffer->passed[r] |= believable(
            block, buffer, turbo_decode(decoder, &task, &buffer->soft[block->first_coded], bits));
        all_blocks &= buffer->passed[r];
        memcpy(&payload[block->first_payload], bits + block->filler,
               block->payload * sizeof *payload);
    }
    const slice passed =
        all_blocks & crc_passes(CRC_24A, payload, transport->payload_bits + CRC_BITS, scratch);
    /* Some block passed its own CRC wrongly, and there is no telling which. */
    for (uint32_t r = 0; r < transport->block_count; r++)
        buffer->passed[r] &= passed | ~all_blocks;
    return passed;
}
