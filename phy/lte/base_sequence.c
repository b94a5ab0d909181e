#include "phy/lte/base_sequence.h"

#include "phy/lte/gold.h"

uint32_t lte_sequence_group(const struct lte_cell *cell, uint32_t delta_ss, uint32_t n_s)
{
    const uint32_t id = (uint32_t)cell->id;
    const uint32_t hop = cell->group_hopping ? gold_byte(id / LTE_SEQUENCE_GROUPS, n_s) : 0;
    return (hop + id + delta_ss) % LTE_SEQUENCE_GROUPS;
}
