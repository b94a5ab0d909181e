#include "phy/atsc3/bicm.h"

#include <math.h>
#include <string.h>

void scrambler_sequence(uint8_t *bytes, size_t count)
{
    static const uint8_t taps[8] = {2, 3, 4, 5, 9, 12, 13, 15};
    uint32_t state = 0x018F;
    for (size_t i = 0; i < count; i++) {
        uint32_t byte = 0;
        for (size_t bit = 0; bit < 8; bit++)
            byte = byte << 1 | (state >> taps[bit] & 1U);
        bytes[i] = (uint8_t)byte;
        state = state >> 1 ^ (state & 1U ? 0xD31CU : 0);
    }
}

bool bicm_choose(struct bicm_choice choice, const char *section, struct bicm_format *format,
                 struct code_remark *remark)
{
    const uint32_t cell_bits = modulation_bits(choice.modulation);
    if (cell_bits % 2 != 0)
        return code_remark(remark, "modulation",
                           "ATSC 3.0 has no %s; %s.modulation must be qpsk, 16qam, 64qam or 256qam",
                           modulation_names[choice.modulation], section);
    if (choice.code_length != BICM_SHORT_BITS && choice.code_length != BICM_LONG_BITS)
        return code_remark(remark, "code_length", "%s.code_length must be %d or %d, not %d",
                           section, BICM_SHORT_BITS, BICM_LONG_BITS, choice.code_length);
    /* 0.53 stands for 8/15, but 1/2 does not. */
    const double fifteenths = round(15 * choice.code_rate);
    if (!(fabs(choice.code_rate - fifteenths / 15) < 0.005) || fifteenths < BICM_LEAST_RATE ||
        fifteenths > BICM_MOST_RATE)
        return code_remark(
            remark, "code_rate",
            "%s.code_rate must be one of 2/15, 3/15, ... 13/15; the nearest is %.0f/15", section,
            fmin(fmax(fifteenths, BICM_LEAST_RATE), BICM_MOST_RATE));
    *format = (struct bicm_format){(uint32_t)choice.code_length, (uint32_t)fifteenths, cell_bits,
                                   choice.outer_code};
    return true;
}

const struct bicm *bicm_create(struct bicm_format format, struct arena *arena)
{
    struct bicm *bicm = ARENA_NEW(arena, struct bicm, 1);
    if (!bicm || !outer_coder_init(&bicm->outer, format, arena))
        return NULL;
    bicm->format = format;
    constellation_init(&bicm->constellation, format);
    if (arena->counting)
        return bicm;
    scrambler_sequence(bicm->scrambler, bicm->outer.payload_bytes);
    ldpc_code_init(&bicm->code, format.length, format.rate);
    bit_interleaver_init(&bicm->interleaver, format);
    return bicm;
}

void bicm_scramble(const struct bicm *bicm, const uint8_t *from, uint8_t *to)
{
    const size_t count = bicm->outer.payload_bytes;
    for (size_t i = 0; i < count; i++)
        to[i] = from[i] ^ bicm->scrambler[i];
}

/* Sets one bit of each cell word, eight cells at a time. */
static void add_plane(uint8_t *cell_words, const uint8_t *bits, size_t count, uint32_t shift)
{
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        uint64_t words;
        uint64_t eight;
        memcpy(&words, &cell_words[i], 8);
        memcpy(&eight, &bits[i], 8);
        words |= eight << shift;
        memcpy(&cell_words[i], &words, 8);
    }
    for (; i < count; i++)
        cell_words[i] |= (uint8_t)(bits[i] << shift);
}

void bicm_encode_block(const struct bicm *bicm, const uint8_t *payload, struct bicm_block *block)
{
    static const uint8_t nibbles[16][4] = {{0, 0, 0, 0}, {0, 0, 0, 1}, {0, 0, 1, 0}, {0, 0, 1, 1},
                                           {0, 1, 0, 0}, {0, 1, 0, 1}, {0, 1, 1, 0}, {0, 1, 1, 1},
                                           {1, 0, 0, 0}, {1, 0, 0, 1}, {1, 0, 1, 0}, {1, 0, 1, 1},
                                           {1, 1, 0, 0}, {1, 1, 0, 1}, {1, 1, 1, 0}, {1, 1, 1, 1}};
    bicm_scramble(bicm, payload, block->bytes);
    outer_encode(&bicm->outer, block->bytes);
    const size_t count = (size_t)bicm->code.payload_groups * LDPC_GROUP / 8;
    for (size_t i = 0; i < count; i++) {
        memcpy(&block->word[8 * i], nibbles[block->bytes[i] >> 4], 4);
        memcpy(&block->word[8 * i + 4], nibbles[block->bytes[i] & 15], 4);
    }
    ldpc_encode(&bicm->code, block->word);
    memset(block->cell_words, 0, bicm_cells(bicm->format));
    for (size_t i = 0; i < bicm->interleaver.run_count; i++) {
        const struct bit_run run = bicm->interleaver.runs[i];
        add_plane(&block->cell_words[run.cell], &block->word[run.position], run.count,
                  bicm->format.cell_bits - 1 - run.plane);
    }
}
