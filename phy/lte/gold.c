#include "phy/lte/gold.h"

uint32_t gold_next(struct gold *gold, uint32_t count)
{
    const uint32_t mask = (1U << count) - 1;
    const uint32_t x1 = gold->x1;
    const uint32_t x2 = gold->x2;
    gold->x1 = x1 >> count | ((x1 ^ x1 >> 3) & mask) << (31 - count);
    gold->x2 = x2 >> count | ((x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3) & mask) << (31 - count);
    return (x1 ^ x2) & mask;
}

struct gold gold_start(uint32_t c_init)
{
    struct gold gold = {1, c_init & 0x7FFFFFFFU};
    for (uint32_t skipped = 0; skipped < 1600; skipped += 25) /* N_c */
        gold_next(&gold, 25);
    return gold;
}

uint32_t gold_byte(uint32_t c_init, uint32_t index)
{
    struct gold gold = gold_start(c_init);
    for (uint32_t i = 0; i < index; i++)
        gold_next(&gold, 8);
    return gold_next(&gold, 8);
}
