/* PUCCH formats 1, 1a and 1b: resources and sequences (TS 36.211 5.4.1, 5.4.3 and 5.5.2.2).
 *
 * The element of symbol l on subcarrier k is a product of four factors:
 *
 *     cell's sequence[l][k]  *  resource's ramp[slot][k]  *  resource's cover[l]  *  payload
 *
 * The payload is d(0) S(n_s) on data symbols and 1 on reference symbols. */
#pragma once

#include <complex.h>

#include "phy/lte/cell.h"

enum {
    PUCCH_DATA_SYMBOLS = 4, /* in a slot */
    PUCCH_MOST_COVERS = 3,
    PUCCH_MOST_ELEMENTS = LTE_MOST_SYMBOLS * LTE_RB_SUBCARRIERS,
};

enum pucch_format { PUCCH_FORMAT_1, PUCCH_FORMAT_1A, PUCCH_FORMAT_1B };

/* The two kinds of symbol in a slot. */
enum pucch_part { PUCCH_REFERENCE, PUCCH_DATA, PUCCH_PARTS };

struct pucch_config {
    int32_t delta_shift;
    int32_t n_cs;                       /* N_cs^(1), a multiple of delta_shift */
    int32_t n_rb2;                      /* N_RB^(2) */
    bool slot_remapping, shift_hopping; /* both on in the standard */
};

struct pucch_resource {
    uint32_t block; /* m */
    uint32_t slot_symbols;
    struct pucch_slot {
        uint32_t prb;
        uint32_t n_prime;
        uint32_t position;    /* along the shift axis of its cover: n' mod (N' / delta_shift) */
        uint32_t cover_index; /* counted from 0 under either prefix */
        uint32_t n_oc;
        uint32_t shift; /* before the cell's hopping is added */
        float complex ramp[LTE_RB_SUBCARRIERS];
        float complex cover[LTE_MOST_SLOT_SYMBOLS];
    } slots[LTE_SLOTS];
};

/* For a symbol counted from the start of its slot. */
static inline enum pucch_part pucch_part_of(uint32_t slot_symbols, uint32_t symbol)
{
    return symbol < 2 || symbol >= slot_symbols - 2 ? PUCCH_DATA : PUCCH_REFERENCE;
}

/* ACK/NACK bits in one transmission. The presence of format 1 counts as one ACK. */
static inline uint32_t pucch_bits(enum pucch_format format)
{
    return format == PUCCH_FORMAT_1B ? 2 : 1;
}

/* m of resource n_PUCCH^(1). It lies inside the band if m is below the cell's n_prb. */
uint32_t pucch_block(const struct lte_cell *cell, const struct pucch_config *config,
                     uint32_t n_pucch);

uint32_t pucch_block_prb(const struct lte_cell *cell, uint32_t block, uint32_t slot);

void pucch_resource_init(struct pucch_resource *resource, const struct lte_cell *cell,
                         const struct pucch_config *config, uint32_t n_pucch);

/* n_cs^cell(n_s, l) mod 12, for a symbol counted from the start of the subframe. */
uint32_t pucch_cell_shift(const struct lte_cell *cell, const struct pucch_config *config,
                          uint32_t subframe, uint32_t symbol);

/* The base sequence under the cell's shifts, as [element][subframe], padded for lane_look_up16. */
struct pucch_sequence_table {
    _Alignas(64) float re[PUCCH_MOST_ELEMENTS][16];
    float im[PUCCH_MOST_ELEMENTS][16];
    uint32_t elements;
};

void pucch_sequence_table_init(struct pucch_sequence_table *table, const struct lte_cell *cell,
                               const struct pucch_config *config);
