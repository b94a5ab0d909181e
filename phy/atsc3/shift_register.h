/* The registers behind the interleavers' addresses and the pilots' signs
 * (A/322 7.1.5.2, 7.3, 8.1.2). */
#pragma once

#include <stdint.h>

/* `taps` has a bit set for each tap. */
static inline uint32_t register_step(uint32_t state, uint32_t width, uint32_t taps)
{
    return state >> 1 | (uint32_t)__builtin_parity(state & taps) << (width - 1);
}

/* The taps that give a register of 10 to 15 bits its longest period. */
static inline uint32_t register_taps(uint32_t width)
{
    static const uint16_t taps[16] = {[10] = 0x9, 0x5, 0x53, 0xA33, 0x1007, 0x3};
    return taps[width % 16];
}

/* R_i from R_(i-1): the sequence begins 0, 0, 1. */
static inline uint32_t register_next(uint32_t state, uint32_t i, uint32_t width)
{
    return i <= 2 ? i == 2 : register_step(state, width, register_taps(width));
}
