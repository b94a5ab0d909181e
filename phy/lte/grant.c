#include "phy/lte/grant.h"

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

bool lte_allocation_is_valid(uint32_t n_prb)
{
    for (uint32_t factor = 2; factor <= 5; factor++)
        while (n_prb > 1 && n_prb % factor == 0)
            n_prb /= factor;
    return n_prb == 1;
}
