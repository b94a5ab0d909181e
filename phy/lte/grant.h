/* What an uplink grant can say: sizes, modulations, and the offsets of control information. */
#pragma once

#include "phy/lte/cell.h"
#include "phy/modem/modulation.h"

enum {
    LTE_BLOCK_SIZE_INDICES = 27,
    LTE_HIGHEST_MCS = 28,
    LTE_REFERENCE_CHANNELS = 34,
    LTE_ACK_OFFSETS = 15,
    LTE_RANK_OFFSETS = 13,
};

struct lte_grant {
    uint32_t n_prb;
    enum modulation modulation;
    uint32_t payload_bits;
};

/* [I_TBS][resource blocks - 1] */
extern const uint32_t lte_block_sizes[LTE_BLOCK_SIZE_INDICES][LTE_MOST_PRB];

/* The fixed reference channels of the conformance tests. The names end with NULL. */
extern const char *const lte_reference_names[LTE_REFERENCE_CHANNELS + 1];
extern const struct lte_grant lte_reference_channels[LTE_REFERENCE_CHANNELS];

/* The cyclic prefix with which the standard defines one of them. */
enum lte_prefix lte_reference_prefix(uint32_t channel);

/* beta of TS 36.213 Tables 8.6.3-1 and 8.6.3-2 */
extern const double lte_ack_offsets[LTE_ACK_OFFSETS], lte_rank_offsets[LTE_RANK_OFFSETS];

struct lte_grant lte_grant_for(uint32_t mcs, uint32_t n_prb);

/* The payload of a codeword on two layers. */
uint32_t lte_two_layer_bits(uint32_t mcs, uint32_t n_prb);

/* A product of 2, 3 and 5 (TS 36.211 5.3.3). */
bool lte_allocation_is_valid(uint32_t n_prb);
