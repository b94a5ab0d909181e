/* ATSC 3.0's 24 LDPC codes (A/322 6.1.3), as layers of 360 checks on groups of 360 bits.
 *
 * A word here is the code word after the parity interleaver (6.2.1). In that order both types of
 * code are quasi-cyclic, but for one missing edge at the start of the parity accumulator. */
#pragma once

#include "phy/atsc3/bicm_format.h"

enum {
    LDPC_GROUP = 360,
    LDPC_RATES = BICM_MOST_RATE - BICM_LEAST_RATE + 1,
    LDPC_MOST_GROUPS = BICM_LONG_BITS / LDPC_GROUP,
    LDPC_MOST_EDGES = 864,
    LDPC_MOST_LAYER_EDGES = 86,
    LDPC_MOST_BIT_EDGES = 32,
};

struct ldpc_table {
    const uint16_t *rows;
    uint16_t q1; /* 0 for type B */
};

/* [long][rate - 2] */
extern const struct ldpc_table ldpc_tables[2][LDPC_RATES];

/* Check s of the layer holds bit (s + shift) mod 360 of the group. */
struct ldpc_edge {
    uint16_t group, shift;

    /* The decoder leaves a group turned by the shift of the last edge that wrote it. These are the
     * further turns from how the layer finds it, and from how its earlier edges leave it. */
    uint16_t turn, second_turn;
    bool repeats; /* an earlier edge of the layer has the same group */
};

struct ldpc_code {
    uint32_t groups, payload_groups;
    uint32_t layers,
        chained_layers; /* the first ones have the accumulator, the rest plain parity */
    uint16_t layer_starts[LDPC_MOST_GROUPS + 1];
    bool has_repeats[LDPC_MOST_GROUPS];       /* [layer] */
    struct ldpc_edge edges[LDPC_MOST_EDGES];  /* the first of them misses check 0 */
    uint16_t resting_turns[LDPC_MOST_GROUPS]; /* of each group, between iterations */
};

void ldpc_code_init(struct ldpc_code *code, uint32_t length, uint32_t rate);

/* A byte for each bit. Fills the parity groups from the payload groups before them. */
void ldpc_encode(const struct ldpc_code *code, uint8_t *word);
