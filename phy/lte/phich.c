#include "phy/lte/phich.h"

#include "phy/lte/gold.h"

enum { PCFICH_REGS = 4 };

uint32_t phich_group_count(const struct lte_cell *cell, uint32_t ng_sixths)
{
    const uint32_t units = (ng_sixths * (uint32_t)cell->n_prb + 47) / 48;
    return cell->prefix == LTE_PREFIX_NORMAL ? units : 2 * units;
}

uint32_t phich_resource_of(const struct phich_format *format, const struct dmrs_config *dmrs,
                           uint32_t first_prb, uint32_t rank, uint32_t field, uint32_t codeword)
{
    const enum phich_rule rule = format->rule;
    const uint32_t n1 = (uint32_t)dmrs->shift_offset;
    const uint32_t n2 =
        rule == PHICH_REL8 || rule == PHICH_REL10
            ? field
            : dmrs_layer_of(dmrs, field, rank, lte_first_layer(rank, codeword)).shift;
    const uint32_t a = n2 + (rule == PHICH_OFFSET_BOTH || rule == PHICH_OFFSET_GROUP ? n1 : 0);
    const uint32_t b = n2 + (rule == PHICH_OFFSET_BOTH || rule == PHICH_OFFSET_SEQUENCE ? n1 : 0);
    const uint32_t index = first_prb + (rule == PHICH_REL10 ? codeword : 0);
    return phich_resource((index + a) % format->groups + format->i_phich * format->groups,
                          (index / format->groups + b) % (2 * format->spreading));
}

static uint32_t free_regs(const struct lte_cell *cell)
{
    return 2 * (uint32_t)cell->n_prb - PCFICH_REGS;
}

uint32_t phich_unit_room(const struct lte_cell *cell)
{
    return free_regs(cell) / PHICH_REGS;
}

/* 6.7.4 */
static bool holds_pcfich(const struct lte_cell *cell, uint32_t reg)
{
    const uint32_t n_prb = (uint32_t)cell->n_prb;
    for (uint32_t i = 0; i < PCFICH_REGS; i++)
        if (((uint32_t)cell->id + i * n_prb / 2) % (2 * n_prb) == reg)
            return true;
    return false;
}

uint32_t phich_subcarrier(const struct lte_cell *cell, uint32_t unit, uint32_t element)
{
    const uint32_t id = (uint32_t)cell->id;
    const uint32_t count = free_regs(cell);
    uint32_t skip = (id + unit + element / REG_ELEMENTS * count / PHICH_REGS) % count;
    uint32_t reg = 0;
    while (holds_pcfich(cell, reg) || skip-- > 0)
        reg++;
    /* 6.2.4: every third subcarrier is left to ports 0 and 1, even in a cell with one port. */
    const uint32_t place = element % 2;
    return reg * REG_SUBCARRIERS + element % REG_ELEMENTS / 2 * 3 + place + (place >= id % 3);
}

uint32_t phich_scrambling(const struct lte_cell *cell, uint32_t subframe)
{
    const uint32_t id = (uint32_t)cell->id;
    struct gold gold = gold_start(((subframe + 1) * (2 * id + 1) << 9) + id);
    return gold_next(&gold, PHICH_ELEMENTS);
}

uint32_t crs_symbol(const struct lte_cell *cell, uint32_t port, uint32_t row)
{
    const uint32_t symbols = lte_slot_symbols(cell->prefix);
    return port < 2 ? row * (symbols - 3) : 1 + row * symbols;
}

uint32_t crs_subcarrier(const struct lte_cell *cell, uint32_t port, uint32_t row, uint32_t m)
{
    return REG_SUBCARRIERS * m + (3 * (port + row) + (uint32_t)cell->id) % REG_SUBCARRIERS;
}

double lte_downlink_hz(const struct lte_cell *cell, uint32_t subcarrier)
{
    const int32_t k = (int32_t)subcarrier + lte_prb_subcarrier(cell, 0);
    return (k + (k >= 0)) * LTE_SUBCARRIER_HZ;
}
