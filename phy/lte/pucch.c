#include "phy/lte/pucch.h"

#include "core/units.h"
#include "phy/lte/base_sequence.h"
#include "phy/lte/gold.h"

/* c: the orthogonal covers in use. */
static uint32_t cover_count(const struct lte_cell *cell)
{
    return cell->prefix == LTE_PREFIX_NORMAL ? 3 : 2;
}

/* How many resources that many cyclic shifts carry. */
static uint32_t capacity(const struct lte_cell *cell, const struct pucch_config *config,
                         int32_t shifts)
{
    return cover_count(cell) * (uint32_t)(shifts / config->delta_shift);
}

/* 5.4.3 */
uint32_t pucch_block(const struct lte_cell *cell, const struct pucch_config *config,
                     uint32_t n_pucch)
{
    const uint32_t in_mixed_block = capacity(cell, config, config->n_cs);
    if (n_pucch < in_mixed_block)
        return (uint32_t)config->n_rb2;
    return (n_pucch - in_mixed_block) / capacity(cell, config, LTE_RB_SUBCARRIERS) +
           (uint32_t)config->n_rb2 + (config->n_cs > 0);
}

uint32_t pucch_block_prb(const struct lte_cell *cell, uint32_t block, uint32_t slot)
{
    return (block + slot) % 2 == 0 ? block / 2 : (uint32_t)cell->n_prb - 1 - block / 2;
}

/* 5.4.1: n'(n_s) of the second slot, from that of the first. */
static uint32_t remap(uint32_t n_prime, uint32_t covers, uint32_t positions, bool mixed_block)
{
    const uint32_t resources = covers * positions;
    if (!mixed_block)
        return covers * (n_prime + 1) % (resources + 1) - 1;
    const uint32_t h = (n_prime + (covers == 3 ? 2 : 0)) % resources;
    return h / covers + h % covers * positions;
}

/* Tables 5.4.1-2 (data) and 5.5.2.2.1-2 (reference). */
static void fill_cover(struct pucch_slot *slot, uint32_t slot_symbols)
{
    static const float walsh[3][PUCCH_DATA_SYMBOLS] = {
        {1, 1, 1, 1}, {1, -1, 1, -1}, {1, -1, -1, 1}};
    const uint32_t reference_symbols = slot_symbols - PUCCH_DATA_SYMBOLS;
    uint32_t data = 0;
    uint32_t reference = 0;
    for (uint32_t l = 0; l < slot_symbols; l++) {
        if (pucch_part_of(slot_symbols, l) == PUCCH_DATA)
            slot->cover[l] = walsh[slot->n_oc][data++ % PUCCH_DATA_SYMBOLS];
        else
            slot->cover[l] = (float complex)phasor((double)(slot->cover_index * reference++) /
                                                   reference_symbols);
    }
}

/* 5.4.1 */
void pucch_resource_init(struct pucch_resource *resource, const struct lte_cell *cell,
                         const struct pucch_config *config, uint32_t n_pucch)
{
    const uint32_t delta = (uint32_t)config->delta_shift;
    const uint32_t covers = cover_count(cell);
    const uint32_t in_mixed_block = capacity(cell, config, config->n_cs);
    const bool mixed_block = n_pucch < in_mixed_block;
    const uint32_t shifts = mixed_block ? (uint32_t)config->n_cs : LTE_RB_SUBCARRIERS; /* N' */
    const uint32_t positions = shifts / delta;
    const bool normal = cell->prefix == LTE_PREFIX_NORMAL;

    *resource = (struct pucch_resource){.block = pucch_block(cell, config, n_pucch),
                                        .slot_symbols = lte_slot_symbols(cell->prefix)};
    uint32_t n_prime = mixed_block ? n_pucch : (n_pucch - in_mixed_block) % (covers * positions);
    for (uint32_t s = 0; s < LTE_SLOTS; s++) {
        if (s == 1 && config->slot_remapping)
            n_prime = remap(n_prime, covers, positions, mixed_block);
        const uint32_t cover = n_prime / positions;
        struct pucch_slot *slot = &resource->slots[s];
        slot->prb = pucch_block_prb(cell, resource->block, s);
        slot->n_prime = n_prime;
        slot->position = n_prime % positions;
        slot->cover_index = cover;
        slot->n_oc = normal ? cover : 2 * cover;
        slot->shift = (n_prime * delta + (normal ? cover % delta : cover)) % shifts;
        for (uint32_t k = 0; k < LTE_RB_SUBCARRIERS; k++)
            slot->ramp[k] = (float complex)phasor((double)(slot->shift * k) / LTE_RB_SUBCARRIERS);
        fill_cover(slot, resource->slot_symbols);
    }
}

/* 5.4 */
uint32_t pucch_cell_shift(const struct lte_cell *cell, const struct pucch_config *config,
                          uint32_t subframe, uint32_t symbol)
{
    if (!config->shift_hopping)
        return 0;
    const uint32_t symbol_in_frame = subframe * LTE_SLOTS * lte_slot_symbols(cell->prefix) + symbol;
    return gold_byte((uint32_t)cell->id, symbol_in_frame) % LTE_RB_SUBCARRIERS;
}

void pucch_sequence_table_init(struct pucch_sequence_table *table, const struct lte_cell *cell,
                               const struct pucch_config *config)
{
    const uint32_t slot_symbols = lte_slot_symbols(cell->prefix);
    table->elements = LTE_SLOTS * slot_symbols * LTE_RB_SUBCARRIERS;
    for (uint32_t subframe = 0; subframe < LTE_SUBFRAMES; subframe++) {
        for (uint32_t l = 0; l < LTE_SLOTS * slot_symbols; l++) {
            const uint32_t u = lte_sequence_group(cell, 0, LTE_SLOTS * subframe + l / slot_symbols);
            const uint32_t shift = pucch_cell_shift(cell, config, subframe, l);
            for (uint32_t k = 0; k < LTE_RB_SUBCARRIERS; k++) {
                const double complex element = phasor(lte_base_phases_12[u][k] / 8.0 +
                                                      (double)(shift * k) / LTE_RB_SUBCARRIERS);
                table->re[l * LTE_RB_SUBCARRIERS + k][subframe] = (float)creal(element);
                table->im[l * LTE_RB_SUBCARRIERS + k][subframe] = (float)cimag(element);
            }
        }
    }
}
