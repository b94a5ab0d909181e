#include "phy/lte/cell.h"

uint32_t lte_prefix_ts(enum lte_prefix prefix, uint32_t symbol)
{
    if (prefix == LTE_PREFIX_EXTENDED)
        return 512;
    return symbol % lte_slot_symbols(prefix) == 0 ? 160 : 144;
}

void lte_symbol_times(enum lte_prefix prefix, double time_s[LTE_MOST_SYMBOLS])
{
    uint32_t end_ts = 0;
    for (uint32_t symbol = 0; symbol < LTE_SLOTS * lte_slot_symbols(prefix); symbol++) {
        end_ts += lte_prefix_ts(prefix, symbol) + LTE_SYMBOL_TS;
        time_s[symbol] = (end_ts - 0.5 * LTE_SYMBOL_TS) * LTE_TS_S;
    }
}

double lte_uplink_prb_hz(const struct lte_cell *cell, uint32_t prb)
{
    return ((prb - 0.5 * cell->n_prb) * LTE_RB_SUBCARRIERS + 0.5) * LTE_SUBCARRIER_HZ;
}
