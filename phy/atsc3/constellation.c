#include "phy/atsc3/constellation.h"

#include <math.h>

static float coordinate(struct bicm_format format, uint32_t index, uint32_t axis)
{
    const uint32_t rate = format.rate - BICM_LEAST_RATE;
    switch (format.cell_bits) {
    case 2:
        return (float)M_SQRT1_2;
    case 4:
        return (float)quadrants_16[rate][index][axis] / 1e4F;
    case 6:
        return (float)quadrants_64[rate][index][axis] / 1e4F;
    default:
        return (float)quadrants_256[rate][index][axis] / 1e4F;
    }
}

void constellation_init(struct constellation *constellation, struct bicm_format format)
{
    const uint32_t quarter = 1U << (format.cell_bits - 2);
    constellation_start(constellation, format.cell_bits);
    constellation->shape = SHAPE_QUADRANTS;
    constellation->summed = true;
    for (uint32_t word = 0; word < 4 * quarter; word++) {
        constellation->re[word] =
            (word & quarter ? -1.0F : 1.0F) * coordinate(format, word % quarter, 0);
        constellation->im[word] =
            (word & 2 * quarter ? -1.0F : 1.0F) * coordinate(format, word % quarter, 1);
    }
}
