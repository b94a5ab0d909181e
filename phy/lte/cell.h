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
    LTE_SYMBOL_TS = 2048, /* a symbol without its prefix, in the basic time unit Ts */
};

#define LTE_SUBCARRIER_HZ 15e3
#define LTE_SUBFRAME_S 1e-3
#define LTE_TS_S (1.0 / (LTE_SUBCARRIER_HZ * LTE_SYMBOL_TS))

enum lte_prefix { LTE_PREFIX_NORMAL, LTE_PREFIX_EXTENDED };

struct lte_cell {
    int32_t id;
    int32_t n_prb;
    enum lte_prefix prefix;
    bool group_hopping;
};

static inline uint32_t lte_slot_symbols(enum lte_prefix prefix)
{
    return prefix == LTE_PREFIX_NORMAL ? 7 : 6;
}

/* Table 5.6-1, for a symbol counted from the start of the subframe. */
uint32_t lte_prefix_ts(enum lte_prefix prefix, uint32_t symbol);

/* time_s[symbol]: the middle of each symbol's useful part, from the start of the subframe. */
void lte_symbol_times(enum lte_prefix prefix, double time_s[LTE_MOST_SYMBOLS]);

/* The lowest uplink subcarrier of a resource block, from the carrier, with the half shift. */
double lte_uplink_prb_hz(const struct lte_cell *cell, uint32_t prb);
