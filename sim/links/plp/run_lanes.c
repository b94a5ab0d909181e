/* The counting. */
#include "sim/links/plp/stages_lanes.h"

static void count_peaks(const struct plp_plan *plan, const struct plp_workspace *work,
                        uint64_t trial, struct running_tally *tallies)
{
    double shares = 0;
    uint32_t exceeded = 0;
    uint32_t symbols = 0;
    for (uint32_t symbol = 0; symbol < plan->grid.symbols; symbol++) {
        if (plan->grid.kinds[symbol] < SYMBOL_DATA)
            continue;
        const double share = (work->papr_db[symbol] - plp_papr_form.offset) / plp_papr_form.scale;
        shares += fmin(fmax(share, 0.0), 1.0);
        exceeded += work->papr_db[symbol] > plan->settings->peaks.threshold_db;
        symbols++;
    }
    tally_count_trial(&tallies[PLP_PAPR], trial, shares, symbols);
    tally_count_trial(&tallies[PLP_PAPR_EXCEEDED], trial, exceeded, symbols);
}

static void count_errors(const struct plp_plan *plan, const struct plp_workspace *work,
                         uint64_t trial, struct running_tally *tallies)
{
    for (uint32_t id = 0; id < plan->settings->pipe_count; id++) {
        const struct pipe_outcome *outcome = &work->outcomes[id];
        const double blocks = plan->received.pipes[id].whole_blocks;
        tally_count_trial(&tallies[plp_metric(PLP_BLER, id)], trial, outcome->block_errors, blocks);
        tally_count_trial(&tallies[plp_metric(PLP_BER, id)], trial, (double)outcome->bit_errors,
                          blocks * bicm_payload_bits(plan->settings->codings[id]));
    }
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct plp_plan *plan = memory;
    struct plp_workspace *work = workspace;
    const size_t metrics = plp_metric(PLP_BLER, plan->settings->pipe_count);
    for (uint64_t trial = job->first; trial < job->end; trial++) {
        plp_send(plan, work, trial);
        for (size_t p = 0; p < job->point_count; p++) {
            plp_receive(plan, work, job->points[p]);
            count_errors(plan, work, trial, &job->tallies[p * metrics]);
            if (plan->settings->peaks.measure)
                count_peaks(plan, work, trial, &job->tallies[p * metrics]);
        }
    }
}

const struct link_kernel plp_kernel PER_ISA(plp_kernel) = {plp_workspace_create, run, plp_trace};
