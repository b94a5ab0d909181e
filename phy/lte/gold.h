/* The pseudo-random sequence c(n) of TS 36.211 7.2. */
#pragma once

#include <stdint.h>

struct gold {
    uint32_t x1, x2; /* bit i holds x(n + i) */
};

struct gold gold_start(uint32_t c_init);

/* The next `count` bits, at most 28, with the earliest in bit 0. */
uint32_t gold_next(struct gold *gold, uint32_t count);

/* Sum over i < 8 of c(8 index + i) 2^i, the form in which the hopping patterns use it. */
uint32_t gold_byte(uint32_t c_init, uint32_t index);
