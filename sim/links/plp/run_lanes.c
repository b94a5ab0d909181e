/* The workspace, and the counting. */
#include "sim/links/plp/stages_lanes.h"

static struct soft_cells soft_cells_new(struct arena *arena, size_t count)
{
    return (struct soft_cells){split_new(arena, count), ARENA_NEW(arena, float, count + LANES)};
}

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct plp_plan *plan = memory;
    const struct plp_settings *settings = plan->settings;
    struct plp_workspace *work = ARENA_NEW(arena, struct plp_workspace, 1);
    if (!work || settings->obstacle)
        return work;
    const struct ofdm_grid *grid = &plan->grid;
    const size_t size = ofdm_grid_size(grid);
    const size_t antennas = settings->air.fading->antennas;
    const uint32_t peaks_size = grid->format.fft * (uint32_t)settings->peaks.oversampling;
    work->coder = bicm_coder_create(arena);
    work->meter = (struct peak_meter){peaks_size, plan->peaks_to_time, plan->peaks_to_bins,
                                      ARENA_NEW(arena, float complex, peaks_size),
                                      ARENA_NEW(arena, float complex, peaks_size)};
    broadcast_workspace_init(&work->air, &plan->air, arena);
    work->payloads = ARENA_NEW(arena, uint8_t, plan->sent.stream_cells);
    work->streams = soft_cells_new(arena, plan->sent.stream_cells);
    work->sent = split_new(arena, size);
    work->response = split_new(arena, antennas * size);
    work->signal = split_new(arena, antennas * size);
    work->noise = split_new(arena, antennas * size);
    work->equalised = soft_cells_new(arena, size);
    work->estimates = split_new(arena, antennas * grid->stride);
    work->papr_db = ARENA_NEW(arena, float, grid->symbols);
    if (plan->estimators) {
        work->pilots = split_new(arena, antennas * grid->symbols * plan->estimators->column_stride);
        work->columns = split_new(arena, plan->estimators->column_stride);
    }
    return arena->failed ? NULL : work;
}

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

const struct link_kernel plp_kernel PER_ISA(plp_kernel) = {create_workspace, run, plp_trace};
