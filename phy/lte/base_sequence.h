/* Uplink base sequences (TS 36.211 5.5.1). */
#pragma once

#include <complex.h>

#include "phy/lte/cell.h"

enum { LTE_SEQUENCE_GROUPS = 30 };

/* phi(n): element n of group u is exp(j phi pi / 4). */
extern const int8_t lte_base_phases_12[LTE_SEQUENCE_GROUPS][LTE_RB_SUBCARRIERS];

extern const int8_t lte_base_phases_24[LTE_SEQUENCE_GROUPS][2 * LTE_RB_SUBCARRIERS];

/* sequence[length] of group u and number v, for a whole number of resource blocks. */
void lte_base_sequence(uint32_t u, uint32_t v, uint32_t length, float complex *sequence);

/* u of 5.5.1.3 in slot n_s of the frame. PUCCH has delta_ss = 0. */
uint32_t lte_sequence_group(const struct lte_cell *cell, uint32_t delta_ss, uint32_t n_s);
