#include "phy/fec/turbo.h"

#include "core/bits.h"

const struct turbo_size *turbo_size_from(uint32_t bits)
{
    const struct turbo_size *size = turbo_sizes;
    while (size->bits < bits && size->bits < TURBO_MOST_BITS)
        size++;
    return size;
}

/* 5.1.3.2.3 */
bool turbo_code_init(struct turbo_code *code, const struct turbo_size *size, struct arena *arena)
{
    *code = (struct turbo_code){
        size->bits,
        {ARENA_NEW(arena, uint16_t, size->bits), ARENA_NEW(arena, uint16_t, size->bits)}};
    if (!code->orders[0] || !code->orders[1])
        return false;
    for (uint64_t i = 0; i < size->bits; i++) {
        code->orders[0][i] = (uint16_t)i;
        code->orders[1][i] = (uint16_t)((size->f1 * i + size->f2 * i * i) % size->bits);
    }
    return true;
}

/* Feedback 1 + D^2 + D^3, parity 1 + D + D^3. */
static inline slice step(slice state[3], slice bit)
{
    const slice fed = bit ^ state[1] ^ state[2];
    const slice parity = fed ^ state[0] ^ state[2];
    state[2] = state[1];
    state[1] = state[0];
    state[0] = fed;
    return parity;
}

void turbo_encode(const struct turbo_code *code, const slice *bits, slice *word)
{
    slice states[2][3] = {{0}};
    for (size_t k = 0; k < code->bits; k++) {
        *word++ = bits[k];
        *word++ = step(states[0], bits[k]);
        *word++ = step(states[1], bits[code->orders[1][k]]);
    }
    /* 5.1.3.2.2: each encoder is fed its own feedback until it is empty. */
    for (size_t i = 0; i < TURBO_TAIL_BITS / 2; i++) {
        slice *state = states[i / 3];
        const slice bit = state[1] ^ state[2];
        *word++ = bit;
        *word++ = step(state, bit);
    }
}

/* Table 5.1.4-1 permutes the columns by reversing the bits of their numbers. */
enum { COLUMN_BITS = 5, COLUMNS = 1 << COLUMN_BITS };

void turbo_rate_match(uint32_t bits, uint32_t filler, uint32_t redundancy_version, uint32_t offset,
                      size_t count, uint32_t *positions)
{
    const uint32_t rows = (bits + 4 + COLUMNS - 1) / COLUMNS;
    const uint32_t padded = rows * COLUMNS; /* K_Pi */
    const uint32_t dummies = padded - (bits + 4);
    for (uint32_t at = rows * (24 * redundancy_version + 2); count > 0;
         at = (at + 1) % (3 * padded)) {
        const uint32_t stream = at < padded ? 0 : 1 + (at - padded) % 2;
        const uint32_t index = at < padded ? at : (at - padded) / 2;
        const uint32_t place =
            (reverse_bits(index / rows, COLUMN_BITS) + COLUMNS * (index % rows) + (stream == 2)) %
            padded;
        if (place >= dummies + (stream < 2 ? filler : 0)) {
            *positions++ = offset + 3 * (place - dummies) + stream;
            count--;
        }
    }
}
