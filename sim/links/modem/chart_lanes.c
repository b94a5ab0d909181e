/* The trace's figure: the equalised symbols. */
#include "sim/legs/batch_lanes.h"
#include "sim/links/modem/stages_lanes.h"

enum { MOST_DOTS = 8000 };

static void add_dots(const struct modem_plan *plan, struct modem_workspace *work, uint64_t trial,
                     struct series *dots)
{
    modem_trace_encode(plan, work, trial);
    for (uint32_t first = 0; first < plan->settings->symbols && dots->count < MOST_DOTS;
         first += CHUNK) {
        const struct chunk chunk = chunk_at(plan, batch_holding(plan->seed, trial), first);
        modem_pass(plan, work, chunk);
        for (size_t i = 0; i < chunk.count && dots->count < MOST_DOTS; i++) {
            vcomplex combined;
            modem_decide(plan, work, i, plan->noise_amplitudes[0], &combined);
            dots->samples[dots->count++] =
                figure_point((double complex)vc_lane(combined, (uint32_t)(trial % LANES)));
        }
    }
}

void modem_draw_chart(const struct modem_plan *plan, struct modem_workspace *work,
                      struct trace *trace)
{
    const uint32_t count = 1U << modulation_bits(plan->settings->modem.modulation);
    struct panel *panel = &trace->figure->panels[trace->figure->panel_count++];
    *panel = (struct panel){.x = {"I", -2, 2}, .y = {"Q", -2, 2}, .square = true};
    struct series *dots =
        panel_add_series(panel, "received and equalised", SERIES_DOTS, 0, MOST_DOTS, trace->arena);
    struct series *points = panel_add_series(
        panel, "sent", count > 16 ? SERIES_DOTS : SERIES_MARKERS, 1, count, trace->arena);
    if (!dots || !points)
        return;
    for (; points->count < count; points->count++)
        points->samples[points->count] = figure_point((double complex)work->points[points->count]);
    for (uint64_t i = 0; i < trace->picture_trials && dots->count < MOST_DOTS; i++)
        add_dots(plan, work, trace->trial + i, dots);
}
