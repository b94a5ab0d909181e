/* A layered LDPC decoder in 16 bits, with the 360 checks of a layer side by side in vector lanes.
 * One block's messages fit the second-level cache, which those of 32 blocks would not, and each
 * block stops when it is done. All instruction sets give the same bits. */
#pragma once

#include "core/arena.h"
#include "core/lanes.h"
#include "phy/atsc3/ldpc.h"

/* A soft bit is ln(P(0) / P(1)) times LDPC_UNIT, and at most LDPC_MOST_SOFT. */
enum { LDPC_UNIT = 64, LDPC_MOST_SOFT = 20 * LDPC_UNIT };

struct ldpc_decoder;

/* For any of the codes. NULL if memory ran out. */
struct ldpc_decoder *ldpc_decoder_create(struct arena *arena) PER_ISA(ldpc_decoder_create);

/* From the soft bits of a word to its payload groups, packed with the first bit in bit 7. Gives the
 * number of iterations that it ran. */
uint32_t ldpc_decode(struct ldpc_decoder *decoder, const struct ldpc_code *code,
                     struct bicm_effort effort, const int16_t *soft, uint8_t *bytes)
    PER_ISA(ldpc_decode);
