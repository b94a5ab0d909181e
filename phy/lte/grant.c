#include "phy/lte/grant.h"

#include <string.h>

/* TS 36.104 Tables A.3-1, A.4-1, A.5-1, A.7-1 and A.8-1 */
const char *const lte_reference_names[LTE_REFERENCE_CHANNELS + 1] = {
    "A3-1", "A3-2", "A3-3", "A3-4", "A3-5", "A3-6", "A3-7", "A4-1", "A4-2", "A4-3", "A4-4", "A4-5",
    "A4-6", "A4-7", "A4-8", "A5-1", "A5-2", "A5-3", "A5-4", "A5-5", "A5-6", "A5-7", "A7-1", "A7-2",
    "A7-3", "A7-4", "A7-5", "A7-6", "A8-1", "A8-2", "A8-3", "A8-4", "A8-5", "A8-6"};

const struct lte_grant lte_reference_channels[LTE_REFERENCE_CHANNELS] = {
    {1, MODULATION_QPSK, 104},      {6, MODULATION_QPSK, 600},     {15, MODULATION_QPSK, 1544},
    {25, MODULATION_QPSK, 2216},    {50, MODULATION_QPSK, 5160},   {75, MODULATION_QPSK, 6712},
    {100, MODULATION_QPSK, 10296},  {1, MODULATION_16QAM, 408},    {1, MODULATION_16QAM, 376},
    {6, MODULATION_16QAM, 2600},    {15, MODULATION_16QAM, 6456},  {25, MODULATION_16QAM, 10680},
    {50, MODULATION_16QAM, 21384},  {75, MODULATION_16QAM, 32856}, {100, MODULATION_16QAM, 43816},
    {1, MODULATION_64QAM, 712},     {6, MODULATION_64QAM, 4392},   {15, MODULATION_64QAM, 11064},
    {25, MODULATION_64QAM, 18336},  {50, MODULATION_64QAM, 36696}, {75, MODULATION_64QAM, 55056},
    {100, MODULATION_64QAM, 75376}, {3, MODULATION_16QAM, 1288},   {6, MODULATION_16QAM, 2600},
    {12, MODULATION_16QAM, 5160},   {25, MODULATION_16QAM, 10680}, {25, MODULATION_16QAM, 10680},
    {25, MODULATION_16QAM, 10680},  {3, MODULATION_QPSK, 256},     {6, MODULATION_QPSK, 600},
    {12, MODULATION_QPSK, 1224},    {25, MODULATION_QPSK, 2216},   {25, MODULATION_QPSK, 2216},
    {25, MODULATION_QPSK, 2216},
};

/* A4-2 alone has 10 SC-FDMA symbols of data in a subframe, not 12. */
enum lte_prefix lte_reference_prefix(uint32_t channel)
{
    return strcmp(lte_reference_names[channel], "A4-2") == 0 ? LTE_PREFIX_EXTENDED
                                                             : LTE_PREFIX_NORMAL;
}

const double lte_ack_offsets[LTE_ACK_OFFSETS] = {2,      2.5,    3.125, 4,  5,  6.25, 8,  10,
                                                 12.625, 15.875, 20,    31, 50, 80,   126};

const double lte_rank_offsets[LTE_RANK_OFFSETS] = {1.25, 1.625, 2,  2.5,    3.125,  4, 5,
                                                   6.25, 8,     10, 12.625, 15.875, 20};

/* TS 36.213 Table 8.6.1-1: each new modulation starts on the block size that the last ended on. */
struct lte_grant lte_grant_for(uint32_t mcs, uint32_t n_prb)
{
    static const enum modulation modulations[] = {MODULATION_QPSK, MODULATION_16QAM,
                                                  MODULATION_64QAM};
    const uint32_t step = mcs <= 10 ? 0 : mcs <= 20 ? 1 : 2;
    return (struct lte_grant){n_prb, modulations[step], lte_block_sizes[mcs - step][n_prb - 1]};
}

/* TS 36.213 Table 7.1.7.2.2-1 */
static const uint32_t two_layer_sizes[][2] = {
    {1544, 3112},    {1608, 3240},    {1672, 3368},    {1736, 3496},    {1800, 3624},
    {1864, 3752},    {1928, 3880},    {1992, 4008},    {2024, 4008},    {2088, 4136},
    {2152, 4264},    {2216, 4392},    {2280, 4584},    {2344, 4776},    {2408, 4776},
    {2472, 4968},    {2536, 5160},    {2600, 5160},    {2664, 5352},    {2728, 5544},
    {2792, 5544},    {2856, 5736},    {2984, 5992},    {3112, 6200},    {3240, 6456},
    {3368, 6712},    {3496, 6968},    {3624, 7224},    {3752, 7480},    {3880, 7736},
    {4008, 7992},    {4136, 8248},    {4264, 8504},    {4392, 8760},    {4584, 9144},
    {4776, 9528},    {4968, 9912},    {5160, 10296},   {5352, 10680},   {5544, 11064},
    {5736, 11448},   {5992, 11832},   {6200, 12576},   {6456, 12960},   {6712, 13536},
    {6968, 14112},   {7224, 14688},   {7480, 14688},   {7736, 15264},   {7992, 15840},
    {8248, 16416},   {8504, 16992},   {8760, 17568},   {9144, 18336},   {9528, 19080},
    {9912, 19848},   {10296, 20616},  {10680, 21384},  {11064, 22152},  {11448, 22920},
    {11832, 23688},  {12216, 24496},  {12576, 25456},  {12960, 25456},  {13536, 27376},
    {14112, 28336},  {14688, 29296},  {15264, 30576},  {15840, 31704},  {16416, 32856},
    {16992, 34008},  {17568, 35160},  {18336, 36696},  {19080, 37888},  {19848, 39232},
    {20616, 40576},  {21384, 42368},  {22152, 43816},  {22920, 45352},  {23688, 46888},
    {24496, 48936},  {25456, 51024},  {26416, 52752},  {27376, 55056},  {28336, 57336},
    {29296, 59256},  {30576, 61664},  {31704, 63776},  {32856, 66592},  {34008, 68808},
    {35160, 71112},  {36696, 73712},  {37888, 76208},  {39232, 78704},  {40576, 81176},
    {42368, 84760},  {43816, 87936},  {45352, 90816},  {46888, 93800},  {48936, 97896},
    {51024, 101840}, {52752, 105528}, {55056, 110136}, {57336, 115040}, {59256, 119816},
    {61664, 124464}, {63776, 128496}, {66592, 133208}, {68808, 137792}, {71112, 142248},
    {73712, 146856}, {75376, 149776}};

/* 7.1.7.2.2 */
uint32_t lte_two_layer_bits(uint32_t mcs, uint32_t n_prb)
{
    if (2 * n_prb <= LTE_MOST_PRB)
        return lte_grant_for(mcs, 2 * n_prb).payload_bits;
    uint32_t row = 0;
    while (two_layer_sizes[row][0] < lte_grant_for(mcs, n_prb).payload_bits)
        row++;
    return two_layer_sizes[row][1];
}

bool lte_allocation_is_valid(uint32_t n_prb)
{
    for (uint32_t factor = 2; factor <= 5; factor++)
        while (n_prb > 1 && n_prb % factor == 0)
            n_prb /= factor;
    return n_prb == 1;
}
