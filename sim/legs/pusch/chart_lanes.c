/* The trace's figure: the constellation, with the control symbols marked. */
#include "core/units.h"
#include "sim/legs/pusch/stages_lanes.h"

enum { MOST_DOTS = 6000, MOST_MARKED = 1200 };

/* The first user's equalised symbols in the trial, and its control symbols in those that follow
 * too. */
void pusch_draw_chart(const struct pusch_plan *plan, struct pusch_workspace *work,
                      struct trace *trace)
{
    const struct pusch_format *format = plan->format;
    struct panel *panel = &trace->figure->panels[trace->figure->panel_count++];
    *panel = (struct panel){.x = {"I", -1.75, 1.75}, .y = {"Q", -1.75, 1.75}, .square = true};
    struct series *data = panel_add_series(panel, "data", SERIES_DOTS, 6, MOST_DOTS, trace->arena);
    struct series *rank = panel_add_series(panel, format->rank.bits ? "rank indication" : NULL,
                                           SERIES_DOTS, 2, MOST_MARKED, trace->arena);
    struct series *ack = panel_add_series(panel, format->ack.bits ? "HARQ-ACK" : NULL, SERIES_DOTS,
                                          1, MOST_MARKED, trace->arena);
    uint64_t done = 0;
    for (; data && rank && ack && done < MIN(trace->picture_trials, 32); done++) {
        const uint64_t trial = trace->trial + done;
        const uint32_t half = half_holding(trial);
        const uint32_t lane = (uint32_t)(trial % LANES);
        if (done == 0 || lane == 0) {
            pusch_listen(plan, work, pusch_send_trial(plan, work, trial).noise_amplitude);
            if (!pusch_equalise_user(plan, work, 0)) {
                adapter_refuse(work->adapter,
                               "gives no 'channel', so there are no equalised symbols to draw");
                return;
            }
        }
        for (uint32_t symbol = 0; symbol < pusch_symbols(format); symbol++) {
            const uint32_t source = format->sources[symbol];
            struct series *own =
                source & SOURCE_RANK                                                         ? rank
                : source & SOURCE_UNDER_ACK && work->messages[0].uci[half].ack.present[lane] ? ack
                                                                                             : data;
            if (own->count < (own == data ? MOST_DOTS : MOST_MARKED))
                own->samples[own->count++] =
                    figure_point((double complex)vc_lane(work->equalised[0].symbols[symbol], lane));
        }
    }
    trace->figure->note = arena_printf(
        trace->arena, "The first user's equalised symbols, from up to %u trials.", (unsigned)done);
}
