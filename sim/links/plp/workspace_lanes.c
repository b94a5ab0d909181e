/* Allocates one thread's workspace. */
#include "sim/links/plp/stages_lanes.h"

static struct soft_cells soft_cells_new(struct arena *arena, size_t count)
{
    return (struct soft_cells){split_new(arena, count), ARENA_NEW(arena, float, count + LANES)};
}

void *plp_workspace_create(const void *memory, struct arena *arena)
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
