/* A max-log-MAP turbo decoder with a code block in each 16-bit lane.
 *
 * Extrinsic values are scaled by 0.75. The backward recursion runs in windows that fit the cache.
 * Each takes a run-up through the start of the next, from where the previous iteration left it
 * there; without the run-up the windows cost 0.03 dB. No lane's result depends on another's. */
#pragma once

#include "phy/fec/crc.h"
#include "phy/fec/soft_lanes.h"
#include "phy/fec/turbo.h"

struct turbo_decoder;

/* For codes up to that size. NULL if memory ran out. */
struct turbo_decoder *turbo_decoder_create(uint32_t most_bits, struct arena *arena)
    PER_ISA(turbo_decoder_create);

struct turbo_task {
    const struct turbo_code *code;
    uint32_t filler; /* leading bits that are known to be 0 */
    uint32_t iterations;
    enum crc_kind
        crc;      /* at the block's end. A trial stops at the first half iteration that passes it */
    slice wanted; /* the other trials' bits are left as they are */
};

/* Writes bits[K] from the soft code word, and gives the wanted trials that passed the CRC. */
slice turbo_decode(struct turbo_decoder *decoder, const struct turbo_task *task, const vsoft *word,
                   slice *bits) PER_ISA(turbo_decode);
