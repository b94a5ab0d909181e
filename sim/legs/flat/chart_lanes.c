/* The trace's figure: the equalised symbols. */
#include "sim/legs/flat/leg_lanes.h"

enum { MOST_DOTS = 8000 };

struct series *flat_start_chart(const struct flat_plan *plan, struct trace *trace)
{
    const struct constellation *table = &plan->constellation;
    const uint32_t count = 1U << table->bits;
    struct panel *panel = &trace->figure->panels[trace->figure->panel_count++];
    *panel = (struct panel){.x = {"I", -2, 2}, .y = {"Q", -2, 2}, .square = true};
    struct series *dots =
        panel_add_series(panel, "received and equalised", SERIES_DOTS, 0, MOST_DOTS, trace->arena);
    struct series *points = panel_add_series(
        panel, "sent", count > 16 ? SERIES_DOTS : SERIES_MARKERS, 1, count, trace->arena);
    if (!dots || !points)
        return NULL;
    for (; points->count < count; points->count++)
        points->samples[points->count] = figure_point(
            (double complex)__builtin_complex(table->re[points->count], table->im[points->count]));
    return dots;
}

struct scatter {
    struct series *dots;
    uint32_t lane;
};

static void add_chunk(void *context, const struct flat_symbols *symbols)
{
    const struct scatter *scatter = context;
    struct series *dots = scatter->dots;
    for (size_t i = 0; i < symbols->chunk.count && dots->count < MOST_DOTS; i++)
        dots->samples[dots->count++] = figure_point(
            (double complex)vc_lane(equalised_at(&symbols->equalised, i), scatter->lane));
}

bool flat_add_dots(const struct flat_plan *plan, struct flat_workspace *work, uint64_t trial,
                   struct series *dots)
{
    struct scatter scatter = {dots, (uint32_t)(trial % LANES)};
    flat_receive_symbols(
        plan, work, batch_holding(plan->setup->seed, trial),
        &(struct flat_listener){1, plan->setup->noise_amplitudes, add_chunk, .context = &scatter});
    return dots->count < MOST_DOTS;
}
