#include "phy/lte/dmrs.h"

#include "core/units.h"
#include "phy/lte/base_sequence.h"
#include "phy/lte/gold.h"

/* Table 5.5.2.1.1-1 as [layer]: what is added to layer 0's shift, and each field's cover. */
static const uint8_t standard_steps[LTE_MOST_LAYERS] = {0, 6, 3, 9};
static const char *const standard_covers[LTE_MOST_LAYERS] = {"+--++--+", "+--++--+", "-++++---",
                                                             "-++++---"};

struct dmrs_table dmrs_table_named(enum dmrs_table_name name)
{
    static const uint8_t shifts[DMRS_OWN][DMRS_FIELDS] = {
        [DMRS_REL8] = {0, 6, 3, 4, 2, 8, 10, 9},    [DMRS_SETS_01] = {0, 6, 3, 4, 1, 7, 10, 9},
        [DMRS_SETS_02] = {0, 6, 3, 5, 2, 8, 11, 9}, [DMRS_SETS_12] = {1, 7, 4, 5, 2, 8, 11, 10},
        [DMRS_REL10] = {0, 6, 3, 4, 2, 8, 10, 9},
    };
    const char *covers = name == DMRS_REL10 ? standard_covers[0] : "++-++---";
    struct dmrs_table table = {name, DMRS_FIELDS};
    for (size_t field = 0; field < DMRS_FIELDS; field++)
        table.entries[field] = (struct dmrs_layer){shifts[name][field], covers[field] == '-'};
    return table;
}

struct dmrs_layer dmrs_layer_of(const struct dmrs_config *config, uint32_t field, uint32_t rank,
                                uint32_t layer)
{
    const struct dmrs_table *table = &config->table;
    const struct dmrs_layer first = table->entries[field];
    const uint32_t step = table->name == DMRS_REL10 ? standard_steps[layer]
                          : rank == 2               ? 6 * layer
                                                    : 3 * layer;
    struct dmrs_layer own = {(first.shift + step) % DMRS_SHIFTS, first.flipped != layer % 2};
    switch (config->cover_rule) {
    case COVER_STANDARD:
        own.flipped =
            table->name == DMRS_REL10 ? standard_covers[layer][field] == '-' : own.flipped;
        break;
    case COVER_NONE:
        own.flipped = false;
        break;
    case COVER_SAME:
        own.flipped = first.flipped;
        break;
    case COVER_BY_TABLE:
        for (size_t other = table->fields; layer > 0 && other-- > 0;)
            if (table->entries[other].shift == own.shift)
                own.flipped = table->entries[other].flipped;
        break;
    case COVER_BY_SUM:
        own.flipped = (first.shift + (uint32_t)config->shift_offset + layer) % 2;
        break;
    case COVER_ALTERNATE:
        break;
    }
    return own;
}

uint32_t dmrs_spacing(const struct dmrs_layer *layers, size_t count)
{
    uint32_t least = DMRS_SHIFTS;
    for (size_t i = 0; i < count; i++) {
        for (size_t other = 0; other < i; other++) {
            const uint32_t up = (layers[i].shift + DMRS_SHIFTS - layers[other].shift) % DMRS_SHIFTS;
            least = MIN(least, MIN(up, DMRS_SHIFTS - up));
        }
    }
    return least;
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
