#include "phy/atsc3/frequency_interleaver.h"

#include "phy/atsc3/shift_register.h"

enum { WIDTH_8K = 13, WIDTH_16K, WIDTH_32K };

static uint32_t width_of(uint32_t fft)
{
    return fft >> WIDTH_32K ? WIDTH_32K : fft >> WIDTH_16K ? WIDTH_16K : WIDTH_8K;
}

/* [8K, 16K, 32K][even or odd symbol][bit]: where each bit of the register goes. */
static const uint8_t wires[3][2][14] = {
    {{7, 1, 4, 2, 9, 6, 8, 10, 0, 3, 11, 5}, {11, 4, 9, 3, 1, 2, 5, 0, 6, 7, 10, 8}},
    {{9, 7, 6, 10, 12, 5, 1, 11, 0, 2, 3, 4, 8}, {6, 8, 10, 12, 2, 0, 4, 1, 11, 3, 5, 9, 7}},
    {{7, 13, 3, 4, 9, 2, 12, 11, 1, 8, 10, 0, 5, 6},
     {7, 13, 3, 4, 9, 2, 12, 11, 1, 8, 10, 0, 5, 6}},
};

bool frequency_interleaver_init(struct frequency_interleaver *interleaver, uint32_t fft,
                                struct arena *arena)
{
    const uint32_t width = width_of(fft);
    interleaver->fft = fft;
    for (size_t odd = 0; odd < 2; odd++) {
        uint16_t *candidates = interleaver->candidates[odd] = ARENA_NEW(arena, uint16_t, fft);
        if (!candidates)
            return false;
        for (uint32_t i = 0, state = 0; i < fft && !arena->counting; i++) {
            state = register_next(state, i, width - 1);
            uint32_t address = i % 2 * fft / 2;
            for (uint32_t bit = 0; bit < width - 1; bit++)
                address |= (state >> bit & 1U) << wires[width - WIDTH_8K][odd][bit];
            candidates[i] = (uint16_t)address;
        }
    }
    return true;
}

void frequency_interleaver_positions(const struct frequency_interleaver *interleaver,
                                     uint32_t symbol, uint32_t cells, uint32_t *positions)
{
    const uint32_t width = width_of(interleaver->fft);
    uint32_t offset = interleaver->fft - 1;
    for (uint32_t pair = 0; pair < symbol / 2; pair++)
        offset = register_step(offset, width, register_taps(width));
    const bool writes_permuted = width == WIDTH_32K && symbol % 2 == 0;
    for (uint32_t i = 0, count = 0; count < cells; i++) {
        const uint32_t address = interleaver->candidates[symbol % 2][i] ^ offset;
        if (address >= cells)
            continue;
        if (writes_permuted)
            positions[count] = address;
        else
            positions[address] = count;
        count++;
    }
}
