/* An LTE cell and its frame structure (TS 36.211 4.1, 5.2 and 5.6). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    LTE_RB_SUBCARRIERS = 12,
    LTE_SLOTS = 2,      /* in a subframe */
    LTE_SUBFRAMES = 10, /* in a frame */
    LTE_MOST_SLOT_SYMBOLS = 7,
    LTE_MOST_SYMBOLS = LTE_SLOTS * LTE_MOST_SLOT_SYMBOLS,
    LTE_ROUND_TRIP = 8, /* subframes between a block's transmissions in FDD */
    LTE_MOST_PRB = 110,
    LTE_LEAST_FFT = 128,
    LTE_SYMBOL_TS = 2048, /* a symbol without its prefix, in the basic time unit Ts */
};

#define LTE_SUBCARRIER_HZ 15e3
#define LTE_SUBFRAME_S 1e-3

enum lte_prefix { LTE_PREFIX_NORMAL, LTE_PREFIX_EXTENDED };

struct lte_cell {
    int32_t id;
    int32_t n_prb;
    enum lte_prefix prefix;
    bool group_hopping, sequence_hopping;
};

static inline uint32_t lte_slot_symbols(enum lte_prefix prefix)
{
    return prefix == LTE_PREFIX_NORMAL ? 7 : 6;
}

/* Table 5.6-1, for a symbol counted from the start of the subframe. */
uint32_t lte_prefix_ts(enum lte_prefix prefix, uint32_t symbol);

/* A resource block's lowest subcarrier, counted from the carrier. */
static inline int32_t lte_prb_subcarrier(const struct lte_cell *cell, uint32_t prb)
{
    return (2 * (int32_t)prb - cell->n_prb) * (LTE_RB_SUBCARRIERS / 2);
}

/* The customary FFT size for the bandwidth: 128 for 1.4 MHz, up to 2048. */
uint32_t lte_fft_size(const struct lte_cell *cell);
