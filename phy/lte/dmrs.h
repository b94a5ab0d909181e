/* The PUSCH's reference signal (TS 36.211 5.5.2.1). */
#pragma once

#include <complex.h>
#include <stddef.h>

#include "phy/lte/cell.h"

enum { DMRS_FIELDS = 8, DMRS_SHIFTS = 12, LTE_MOST_LAYERS = 4, LTE_MOST_CODEWORDS = 2 };

struct dmrs_layer {
    uint32_t shift; /* n_DMRS^(2) */
    bool flipped;   /* the cover is [+1 -1] */
};

enum dmrs_table_name { DMRS_REL8, DMRS_SETS_01, DMRS_SETS_02, DMRS_SETS_12, DMRS_REL10, DMRS_OWN };

/* From a grant's field to its layer 0. */
struct dmrs_table {
    enum dmrs_table_name name;
    uint32_t fields; /* DMRS_FIELDS or DMRS_SHIFTS */
    struct dmrs_layer entries[DMRS_SHIFTS];
};

enum dmrs_cover_rule {
    COVER_STANDARD, /* the standard's table has its own covers; other tables alternate */
    COVER_NONE,
    COVER_ALTERNATE,
    COVER_SAME,
    COVER_BY_TABLE, /* alternates where the table lacks a layer's shift */
    COVER_BY_SUM
};

struct dmrs_config {
    int32_t shift_offset; /* n_DMRS^(1) */
    int32_t delta_ss;
    struct dmrs_table table;
    enum dmrs_cover_rule cover_rule;
};

/* Any but DMRS_OWN. */
struct dmrs_table dmrs_table_named(enum dmrs_table_name name);

struct dmrs_layer dmrs_layer_of(const struct dmrs_config *config, uint32_t field, uint32_t rank,
                                uint32_t layer);

/* The least distance between two shifts, round the circle; DMRS_SHIFTS for fewer than two. */
uint32_t dmrs_spacing(const struct dmrs_layer *layers, size_t count);

/* TS 36.211 Table 5.3.2A.2-1, for new transmissions. */
static inline uint32_t lte_codewords(uint32_t rank)
{
    return rank > 1 ? 2 : 1;
}

static inline uint32_t lte_first_layer(uint32_t rank, uint32_t codeword)
{
    return codeword * (rank / 2);
}

static inline uint32_t lte_codeword_layers(uint32_t rank, uint32_t codeword)
{
    return rank == 1 ? 1 : (rank + codeword) / 2;
}

/* The symbol of a slot that carries it. */
static inline uint32_t dmrs_symbol(uint32_t slot_symbols)
{
    return slot_symbols - 4;
}

/* sequence[subcarriers] in slot n_s of the frame. */
void dmrs_sequence(const struct lte_cell *cell, const struct dmrs_config *config,
                   struct dmrs_layer layer, uint32_t n_s, uint32_t subcarriers,
                   float complex *sequence);
