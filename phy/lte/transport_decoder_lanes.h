/* Decoding a transport block over its HARQ transmissions. */
#pragma once

#include "phy/fec/turbo_decoder_lanes.h"
#include "phy/lte/transport_block.h"

struct harq_buffer {
    vsoft *soft;                         /* [total_coded]: the sum over the transmissions */
    slice *bits;                         /* [total_bits] */
    slice passed[TRANSPORT_MOST_BLOCKS]; /* the trials that need not decode that block again */
};

/* False if memory ran out. */
bool harq_buffer_init(struct harq_buffer *buffer, const struct transport_block *transport,
                      struct arena *arena) PER_ISA(harq_buffer_init);
void harq_buffer_clear(struct harq_buffer *buffer, const struct transport_block *transport)
    PER_ISA(harq_buffer_clear);

/* Clears it for those trials only. */
void harq_buffer_forget(struct harq_buffer *buffer, const struct transport_block *transport,
                        slice trials) PER_ISA(harq_buffer_forget);

/* Writes payload[payload_bits + CRC_BITS], and gives the wanted trials that pass its CRC. */
slice transport_decode(const struct transport_block *transport, struct turbo_decoder *decoder,
                       uint32_t iterations, slice wanted, struct harq_buffer *buffer,
                       slice *payload, slice *scratch) PER_ISA(transport_decode);
