/* Bits packed into words and bytes. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The low `count` bits in the opposite order. */
static inline uint32_t reverse_bits(uint32_t x, uint32_t count)
{
    uint32_t reversed = 0;
    for (uint32_t bit = 0; bit < count; bit++)
        reversed = reversed << 1 | (x >> bit & 1U);
    return reversed;
}

static inline uint32_t differing_bits(const uint8_t *a, const uint8_t *b, size_t bytes)
{
    uint32_t count = 0;
    for (size_t i = 0; i < bytes; i++)
        if (a[i] != b[i])
            count += (uint32_t)__builtin_popcount(a[i] ^ b[i]);
    return count;
}
