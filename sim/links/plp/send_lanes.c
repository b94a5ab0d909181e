/* From payloads to the antennas. */
#include "core/random_lanes.h"
#include "core/units.h"
#include "sim/links/plp/stages_lanes.h"

/* A draw's `user` holds the pipe above the FEC block. */
enum { BLOCK_BITS = 18 };

static void encode_pipe(const struct plp_plan *plan, struct plp_workspace *work, uint64_t trial,
                        uint32_t id)
{
    const struct pipe_route *route = &plan->sent.pipes[id];
    const struct bicm_format coding = plan->settings->codings[id];
    for (uint32_t block = 0; block < route->blocks; block++) {
        const size_t first = route->first + (size_t)block * bicm_cells(coding);
        const struct split cells = split_at(work->streams.values, first);
        random_row_bytes(
            (struct row_stream){plan->seed, trial, DRAW_BLOCK, id << BLOCK_BITS | block},
            bicm_payload_bits(coding) / 8, &work->payloads[first]);
        bicm_encode(plan->bicms[id], work->coder, &work->payloads[first], cells.re, cells.im);
    }
}

static void add_layers(const struct layer_run *run, struct split streams)
{
    for (size_t i = 0; i < run->count; i += LANES) {
        const vcomplex sum =
            vc_scale_add(split_load(streams, run->enhanced + i), lane_splat(run->alpha),
                         split_load(streams, run->core + i));
        split_store_some(streams, run->core + i, vc_scale(sum, lane_splat(run->beta)),
                         run->count - i);
    }
}

/* Gives the mean power of what it adds to a carrier. */
static double reduce_peaks(const struct peaks_section *peaks, struct plp_workspace *work,
                           struct split carriers, uint32_t count)
{
    const struct split before = work->estimates;
    memcpy(before.re, carriers.re, count * sizeof(float));
    memcpy(before.im, carriers.im, count * sizeof(float));
    for (int32_t pass = 0; pass < peaks->passes; pass++)
        clip_and_filter(&work->meter, db_to_power(peaks->clip_db), carriers, count);
    for (size_t k = 0; k < count; k += LANES)
        split_store(before, k, vc_sub(split_load(before, k), split_load(carriers, k)));
    return split_energy(before, count) / count;
}

static void treat_peaks(const struct plp_plan *plan, struct plp_workspace *work)
{
    const struct ofdm_grid *grid = &plan->grid;
    const struct peaks_section *peaks = &plan->settings->peaks;
    work->distortion = 0;
    for (uint32_t symbol = 0; symbol < grid->symbols; symbol++) {
        const struct symbol_pattern *pattern = ofdm_pattern(grid, symbol);
        const struct split band = split_at(ofdm_row(grid, work->sent, symbol), pattern->first);
        if (peaks->reduction == PEAKS_CLIPPED)
            work->distortion += reduce_peaks(peaks, work, band, pattern->carriers) / grid->symbols;
        if (peaks->measure && grid->kinds[symbol] >= SYMBOL_DATA)
            work->papr_db[symbol] =
                (float)power_to_db(peak_to_average(&work->meter, band, pattern->carriers));
    }
}

void plp_send(const struct plp_plan *plan, struct plp_workspace *work, uint64_t trial)
{
    const size_t size = ofdm_grid_size(&plan->grid);
    for (uint32_t id = 0; id < plan->settings->pipe_count; id++)
        encode_pipe(plan, work, trial, id);
    for (uint32_t i = 0; i < plan->sent.run_count; i++)
        add_layers(&plan->sent.runs[i], work->streams.values);

    memcpy(work->sent.re, plan->grid.idle.re, size * sizeof(float));
    routes_map(&plan->sent, work->streams.values.re, work->sent.re);
    memcpy(work->sent.im, plan->grid.idle.im, size * sizeof(float));
    routes_map(&plan->sent, work->streams.values.im, work->sent.im);
    treat_peaks(plan, work);

    broadcast_draw(&plan->air, &work->air, plan->seed, trial);
    broadcast_send(&plan->air, &work->air, work->sent, work->response, work->signal);
    /* White noise is the same before and after the receiver's transform. */
    for (uint32_t antenna = 0; antenna < plan->settings->air.fading->antennas; antenna++) {
        const struct split noise = split_at(work->noise, antenna * size);
        random_row_gaussians((struct row_stream){plan->seed, trial, DRAW_NOISE, antenna}, 0, size,
                             noise.re, noise.im);
    }
}
