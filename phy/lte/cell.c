#include "phy/lte/cell.h"

uint32_t lte_prefix_ts(enum lte_prefix prefix, uint32_t symbol)
{
    if (prefix == LTE_PREFIX_EXTENDED)
        return 512;
    return symbol % lte_slot_symbols(prefix) == 0 ? 160 : 144;
}

uint32_t lte_fft_size(const struct lte_cell *cell)
{
    const int32_t n_prb = cell->n_prb;
    return n_prb <= 6    ? 128
           : n_prb <= 15 ? 256
           : n_prb <= 25 ? 512
           : n_prb <= 50 ? 1024
           : n_prb <= 75 ? 1536
                         : 2048;
}
