/* Estimates the memory of the plan and of one workspace, from their large arrays. */
#include "sim/links/pucch/plan.h"

enum {
    CELL_IDS = 504,
    BANK_SUMS = LTE_SLOTS * PUCCH_MOST_COVERS * PUCCH_PARTS * LTE_RB_SUBCARRIERS
};

void pucch_estimate_memory(const struct pucch_settings *settings, struct link_facts *facts)
{
    const struct lte_cell *cell = &settings->cell.lte;
    const struct fading_config *fading = &settings->channel.fading;
    bool block_seen[LTE_MOST_PRB] = {0};
    bool cell_seen[CELL_IDS] = {0};
    double blocks = 0;
    double cells = 0;
    double emissions = 0;
    double bytes = 0;
    for (uint32_t i = 0, previous = 0; i < settings->user_count; i++) {
        const struct pucch_user *user = &settings->users[i];
        const uint32_t block = pucch_block(cell, &settings->pucch.config, user->n_pucch);
        blocks += !block_seen[block];
        cells += !cell_seen[user->cell_id];
        emissions += i == 0 || user->terminal != user[-1].terminal || block != previous;
        block_seen[block] = cell_seen[user->cell_id] = true;
        previous = block;
        bytes += sizeof(struct user_plan) + (double)user->measured * sizeof(struct pucch_filters);
    }
    const uint32_t symbols = LTE_SLOTS * lte_slot_symbols(cell->prefix);
    const double elements = (double)symbols * LTE_RB_SUBCARRIERS;
    const double gains = fading_estimate_gains(fading, LTE_SUBFRAME_S, symbols, settings->rounds);
    /* The grid model takes one emission at a time. */
    const double paths =
        (settings->channel.model == MODEL_WAVEFORM ? emissions : 1) + settings->importance;
    /* Signal, noise and a spare, and a bank of sums for two of them. */
    const double per_grid = 3 * elements + 2 * BANK_SUMS;
    const double vectors = paths * (elements + gains) + blocks * fading->antennas * per_grid +
                           (cells + LTE_SUBFRAMES) * elements;
    facts->memory_bytes = bytes + cells * sizeof(struct cell_plan) + vectors * COMPLEX_VECTOR_BYTES;
    facts->point_bytes = (double)ACK_METRICS * VECTOR_BYTES;
}
