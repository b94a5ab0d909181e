/* From payloads to the antennas. */
#include "core/random_lanes.h"
#include "core/units.h"
#include "sim/legs/broadcast/stages_lanes.h"

static void treat_peaks(const struct broadcast_plan *plan, struct broadcast_workspace *work)
{
    const struct ofdm_grid *grid = &plan->grid;
    const struct peaks_section *peaks = &plan->settings->peaks;
    work->distortion = 0;
    work->peaks.count = 0;
    for (uint32_t symbol = 0; symbol < grid->symbols; symbol++) {
        const struct symbol_pattern *pattern = ofdm_pattern(grid, symbol);
        const struct iq_arrays band = iq_at(ofdm_row(grid, work->sent, symbol), pattern->first);
        if (peaks->reduction == PEAKS_CLIPPED)
            work->distortion += clip_and_filter(&work->meter, db_to_power(peaks->clip_db),
                                                peaks->passes, band, pattern->carriers) /
                                grid->symbols;
        if (peaks->measure && grid->kinds[symbol] >= SYMBOL_DATA)
            work->peaks.db[work->peaks.count++] =
                (float)power_to_db(peak_to_average(&work->meter, band, pattern->carriers));
    }
}

struct peak_ratios broadcast_send(const struct broadcast_plan *plan,
                                  struct broadcast_workspace *work, uint64_t trial)
{
    const size_t size = ofdm_grid_size(&plan->grid);
    const uint64_t seed = plan->setup->seed;
    memcpy(work->sent.re, plan->grid.idle.re, size * sizeof(float));
    memcpy(work->sent.im, plan->grid.idle.im, size * sizeof(float));
    layers_transmit(&work->codec, &plan->sent, work->payloads, work->sent);
    treat_peaks(plan, work);

    broadcast_draw_gains(&plan->channel, &work->fader, seed, trial);
    broadcast_fade(&plan->channel, &work->fader, work->sent, work->response, work->signal);
    /* White noise is the same before and after the receiver's transform. */
    for (uint32_t antenna = 0; antenna < plan->settings->propagation.fading->antennas; antenna++) {
        const struct iq_arrays noise = iq_at(work->noise, antenna * size);
        random_row_gaussians((struct row_stream){seed, trial, DRAW_NOISE, antenna}, 0, size,
                             noise.re, noise.im);
    }
    return work->peaks;
}
