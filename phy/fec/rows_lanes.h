/* Between the slices of one batch and a row of packed bytes for each trial, with the first bit in
 * bit 7. Rows are `stride` bytes apart, and have room for whole words of 32 bits. */
#pragma once

#include "phy/fec/soft_lanes.h"

static inline size_t row_stride(size_t bits)
{
    return (bits + 31) / 32 * 4;
}

/* Trials that are not wanted keep their bits. */
static inline void slices_from_rows(const uint8_t *rows, size_t stride, size_t count, slice wanted,
                                    slice *bits)
{
    for (size_t first = 0; first < count; first += 32) {
        vuint words = {0};
        for (uint32_t lane = 0; lane < LANES; lane++) {
            const uint8_t *from = &rows[lane * stride + first / 8];
            words[lane] = (uint32_t)from[0] << 24 | (uint32_t)from[1] << 16 |
                          (uint32_t)from[2] << 8 | from[3];
        }
        for (size_t i = first; i < first + 32 && i < count; i++, words <<= 1)
            bits[i] ^= (bits[i] ^ slice_of((vmask)words, 0)) & wanted;
    }
}

/* `count` is a multiple of 8. */
static inline void rows_from_slices(const slice *bits, size_t count, uint8_t *rows, size_t stride)
{
    for (size_t first = 0; first < count; first += 8) {
        vint bytes = {0};
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++)
            bytes = bytes + bytes - slice_mask(bits[first + i], 0);
        for (uint32_t lane = 0; lane < LANES; lane++)
            rows[lane * stride + first / 8] = (uint8_t)bytes[lane];
    }
}
