#include "phy/lte/dmrs.h"

#include "core/units.h"
#include "phy/lte/base_sequence.h"
#include "phy/lte/gold.h"

struct dmrs_layer dmrs_first_layer(const struct dmrs_config *config, uint32_t field)
{
    /* Release 10's row is layer 0 of Table 5.5.2.1.1-1. */
    static const struct {
        uint8_t shifts[DMRS_FIELDS];
        char covers[DMRS_FIELDS + 1];
    } tables[] = {
        [DMRS_REL8] = {{0, 6, 3, 4, 2, 8, 10, 9}, "++-++---"},
        [DMRS_SETS_01] = {{0, 6, 3, 4, 1, 7, 10, 9}, "++-++---"},
        [DMRS_SETS_02] = {{0, 6, 3, 5, 2, 8, 11, 9}, "++-++---"},
        [DMRS_SETS_12] = {{1, 7, 4, 5, 2, 8, 11, 10}, "++-++---"},
        [DMRS_REL10] = {{0, 6, 3, 4, 2, 8, 10, 9}, "+--++--+"},
    };
    struct dmrs_layer layer = {tables[config->table].shifts[field],
                               tables[config->table].covers[field] == '-'};
    if (config->cover_rule == COVER_BY_SUM)
        layer.flipped = (layer.shift + (uint32_t)config->shift_offset) % 2;
    /* In the standard, a grant for one layer has no cover unless higher layers ask for it. */
    else if (config->cover_rule == COVER_NONE || config->cover_rule == COVER_STANDARD)
        layer.flipped = false;
    return layer;
}

void dmrs_sequence(const struct lte_cell *cell, const struct dmrs_config *config,
                   struct dmrs_layer layer, uint32_t n_s, uint32_t subcarriers,
                   float complex *sequence)
{
    const uint32_t id = (uint32_t)cell->id;
    const uint32_t delta_ss = (uint32_t)config->delta_ss;
    const uint32_t c_init = id / LTE_SEQUENCE_GROUPS << 5 | (id + delta_ss) % LTE_SEQUENCE_GROUPS;
    /* 5.5.1.4 */
    const bool hops =
        cell->sequence_hopping && !cell->group_hopping && subcarriers >= 6 * LTE_RB_SUBCARRIERS;
    const uint32_t v = hops ? gold_byte(c_init, n_s / 8) >> n_s % 8 & 1U : 0;
    const uint32_t n_pn = gold_byte(c_init, lte_slot_symbols(cell->prefix) * n_s);
    const uint32_t shift =
        ((uint32_t)config->shift_offset + layer.shift + n_pn) % LTE_RB_SUBCARRIERS;
    lte_base_sequence(lte_sequence_group(cell, delta_ss, n_s), v, subcarriers, sequence);
    for (uint32_t k = 0; k < subcarriers; k++)
        sequence[k] *= (float complex)phasor((double)(shift * k) / LTE_RB_SUBCARRIERS +
                                             0.5 * (layer.flipped && n_s % 2));
}
