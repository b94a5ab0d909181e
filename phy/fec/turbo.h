/* LTE's turbo code (TS 36.212 5.1.3.2) and its rate matching (5.1.4.1).
 *
 * A code word is stored with d^(i)_k at 3 k + i, so that its last 12 bits are the two tails. */
#pragma once

#include "core/arena.h"
#include "phy/fec/slice.h"

enum { TURBO_SIZES = 188, TURBO_MOST_BITS = 6144, TURBO_TAIL_BITS = 12 };

struct turbo_size {
    uint16_t bits, f1, f2;
};

extern const struct turbo_size turbo_sizes[TURBO_SIZES];

/* The smallest size that holds that many bits, or else the largest. */
const struct turbo_size *turbo_size_from(uint32_t bits);

struct turbo_code {
    uint32_t bits;
    uint16_t *orders[2]; /* [encoder][step]: the bit that it reads */
};

static inline uint32_t turbo_word_bits(uint32_t bits)
{
    return 3 * bits + TURBO_TAIL_BITS;
}

/* False if memory ran out. */
bool turbo_code_init(struct turbo_code *code, const struct turbo_size *size, struct arena *arena);

void turbo_encode(const struct turbo_code *code, const slice *bits, slice *word);

/* positions[i] = offset + the place in the code word of the i-th bit that is sent, for `count` bits
 * from the whole circular buffer. The first `filler` bits and their first parity are never sent. */
void turbo_rate_match(uint32_t bits, uint32_t filler, uint32_t redundancy_version, uint32_t offset,
                      size_t count, uint32_t *positions);
