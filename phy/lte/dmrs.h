/* The PUSCH's reference signal (TS 36.211 5.5.2.1). */
#pragma once

#include <complex.h>

#include "phy/lte/cell.h"

enum { DMRS_FIELDS = 8 };

enum dmrs_table { DMRS_REL8, DMRS_SETS_01, DMRS_SETS_02, DMRS_SETS_12, DMRS_REL10 };
enum dmrs_cover_rule {
    COVER_STANDARD,
    COVER_NONE,
    COVER_ALTERNATE,
    COVER_SAME,
    COVER_BY_TABLE,
    COVER_BY_SUM
};

struct dmrs_config {
    int32_t shift_offset; /* n_DMRS^(1) */
    int32_t delta_ss;
    enum dmrs_table table;
    enum dmrs_cover_rule cover_rule;
};

struct dmrs_layer {
    uint32_t shift; /* n_DMRS^(2) */
    bool flipped;   /* the cover is [+1 -1] */
};

/* Of a grant with one layer. */
struct dmrs_layer dmrs_first_layer(const struct dmrs_config *config, uint32_t field);

/* The symbol of a slot that carries it. */
static inline uint32_t dmrs_symbol(uint32_t slot_symbols)
{
    return slot_symbols - 4;
}

/* sequence[subcarriers] in slot n_s of the frame. */
void dmrs_sequence(const struct lte_cell *cell, const struct dmrs_config *config,
                   struct dmrs_layer layer, uint32_t n_s, uint32_t subcarriers,
                   float complex *sequence);
