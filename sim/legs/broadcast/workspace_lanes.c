/* Allocates one thread's workspace. */
#include "sim/legs/broadcast/stages_lanes.h"

static struct soft_cells soft_cells_new(struct arena *arena, size_t count)
{
    return (struct soft_cells){iq_new(arena, count), ARENA_NEW(arena, float, count + LANES)};
}

struct broadcast_workspace *broadcast_workspace_create(const struct broadcast_plan *plan,
                                                       struct arena *arena)
{
    const struct broadcast_settings *settings = plan->settings;
    struct broadcast_workspace *work = ARENA_NEW(arena, struct broadcast_workspace, 1);
    if (!work || settings->cannot_run)
        return work;
    const struct ofdm_grid *grid = &plan->grid;
    const size_t size = ofdm_grid_size(grid);
    const size_t antennas = settings->propagation.fading->antennas;
    const uint32_t peaks_size = grid->format.fft * (uint32_t)settings->peaks.oversampling;
    work->payloads = ARENA_NEW(arena, uint8_t, plan->sent.payload_bytes);
    work->codec = (struct plp_codec){plan->bicms,
                                     {(uint32_t)settings->receiver.iterations, true},
                                     bicm_coder_create(arena),
                                     soft_cells_new(arena, plan->sent.stream_cells)};
    work->sent = iq_new(arena, size);
    work->meter = (struct peak_meter){peaks_size,
                                      plan->peaks_to_time,
                                      plan->peaks_to_bins,
                                      ARENA_NEW(arena, float complex, peaks_size),
                                      ARENA_NEW(arena, float complex, peaks_size),
                                      iq_new(arena, grid->stride)};
    work->peaks.db = ARENA_NEW(arena, float, grid->symbols);
    broadcast_fader_init(&work->fader, &plan->channel, arena);
    work->response = iq_new(arena, antennas * size);
    work->signal = iq_new(arena, antennas * size);
    work->noise = iq_new(arena, antennas * size);
    work->equalised = soft_cells_new(arena, size);
    work->decoded.payloads = ARENA_NEW(arena, uint8_t, plan->sent.payload_bytes);
    work->coded = ARENA_NEW(arena, struct bicm_block, 1);
    if (!plan->stages) {
        work->answered = iq_new(arena, antennas * grid->stride);
        work->adapter =
            adapter_create(&settings->receiver.choice, &broadcast_cut, plan, plan->setup, arena);
    } else if (plan->stages->workspace) {
        work->receiver = plan->stages->workspace(plan->receiver, arena);
    }
    return arena->failed ? NULL : work;
}

uint8_t *broadcast_payloads(const struct broadcast_workspace *work)
{
    return work->payloads;
}
