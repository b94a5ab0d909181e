#include "phy/lte/base_sequence.h"

#include "core/units.h"
#include "phy/lte/gold.h"

uint32_t lte_sequence_group(const struct lte_cell *cell, uint32_t delta_ss, uint32_t n_s)
{
    const uint32_t id = (uint32_t)cell->id;
    const uint32_t hop = cell->group_hopping ? gold_byte(id / LTE_SEQUENCE_GROUPS, n_s) : 0;
    return (hop + id + delta_ss) % LTE_SEQUENCE_GROUPS;
}

static uint32_t prime_below(uint32_t limit)
{
    for (uint32_t candidate = limit - 1;; candidate--) {
        uint32_t factor = 2;
        while (factor * factor <= candidate && candidate % factor != 0)
            factor++;
        if (factor * factor > candidate)
            return candidate;
    }
}

void lte_base_sequence(uint32_t u, uint32_t v, uint32_t length, float complex *sequence)
{
    if (length < 3 * LTE_RB_SUBCARRIERS) { /* 5.5.1.2 */
        const int8_t *phases =
            length == LTE_RB_SUBCARRIERS ? lte_base_phases_12[u] : lte_base_phases_24[u];
        for (uint32_t n = 0; n < length; n++)
            sequence[n] = (float complex)phasor(phases[n] / 8.0);
        return;
    }
    /* 5.5.1.1: a Zadoff-Chu sequence, extended cyclically */
    const uint64_t prime = prime_below(length);
    const uint64_t twice_q = 2 * prime * (u + 1) / 31;
    const uint64_t q = twice_q % 2 ? (twice_q + 1) / 2 - v : twice_q / 2 + v;
    for (uint64_t n = 0; n < length; n++) {
        const uint64_t m = n % prime;
        sequence[n] =
            (float complex)phasor(-(double)(q * (m * (m + 1) / 2) % prime) / (double)prime);
    }
}
