/* The trace's figure: what each point of each resource acknowledges. */
#include "sim/links/channel_selection/settings.h"

static const char *acks_label(uint32_t acks, struct arena *arena)
{
    struct text label = {0};
    text_append(&label, acks ? "" : "none");
    for (; acks; acks &= acks - 1)
        text_printf(&label, "%s%d", label.length ? "," : "", __builtin_ctz(acks) + 1);
    return text_finish(&label, arena);
}

void selection_draw_chart(const struct selection_scheme *scheme, struct figure *figure,
                          struct arena *arena)
{
    const struct selection_reading *reading = &scheme->readings[selection_all(scheme)];
    figure->note = "Each point names the blocks that it acknowledges when all are scheduled.";
    for (uint32_t resource = 0; resource < scheme->resources; resource++) {
        struct panel *panel = &figure->panels[figure->panel_count++];
        *panel = (struct panel){arena_printf(arena, "Resource %u", resource + 1),
                                {"I", -1.5, 1.5},
                                {"Q", -1.5, 1.5},
                                .square = true};
        struct series *points =
            panel_add_series(panel, NULL, SERIES_MARKERS, 0, scheme->point_count, arena);
        for (uint32_t point = 0; points && point < scheme->point_count; point++) {
            if (!(reading->expected[resource] >> point & 1U))
                continue;
            points->samples[points->count] = figure_point((double complex)scheme->points[point]);
            points->samples[points->count++].label =
                acks_label(reading->acks[selection_signal(resource, point)], arena);
        }
    }
}
