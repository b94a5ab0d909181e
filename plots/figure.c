#include "plots/figure.h"

#include <math.h>
#include <string.h>

struct series *panel_add_series(struct panel *panel, const char *label, enum series_style style,
                                uint32_t look, size_t capacity, struct arena *arena)
{
    struct figure_sample *samples = ARENA_NEW(arena, struct figure_sample, capacity);
    if (!samples || panel->series_count == FIGURE_MOST_SERIES)
        return NULL;
    struct series *series = &panel->series[panel->series_count++];
    *series = (struct series){label, style, look, 0, samples};
    return series;
}

void panel_add_guide(struct panel *panel, struct guide guide)
{
    for (size_t i = 0; i < panel->guide_count; i++)
        if (panel->guides[i].at == guide.at && panel->guides[i].vertical == guide.vertical)
            return;
    if (panel->guide_count < FIGURE_MOST_GUIDES)
        panel->guides[panel->guide_count++] = guide;
}

static void include(struct scale *scale, double value)
{
    if (isfinite(value) && (value > 0 || !scale->logarithmic)) {
        scale->from = fmin(scale->from, value);
        scale->to = fmax(scale->to, value);
    }
}

static void add_margins(struct scale *scale, bool whole_decades)
{
    if (scale->from > scale->to) {
        scale->from = scale->logarithmic ? 0.01 : 0;
        scale->to = 1;
    } else if (scale->logarithmic && whole_decades) {
        scale->to = pow(10, ceil(log10(scale->to) - 1e-9));
        scale->from = fmin(pow(10, floor(log10(scale->from / 1.05))), scale->to / 10);
    } else if (scale->logarithmic) {
        scale->from /= 1.25;
        scale->to *= 1.25;
    } else {
        const double span = scale->to - scale->from;
        const double margin = scale->tick_count ? 0.5 : span > 0 ? 0.035 * span : 1.0;
        scale->from -= margin;
        scale->to += margin;
    }
}

void panel_fit(struct panel *panel)
{
    panel->x.from = panel->y.from = INFINITY;
    panel->x.to = panel->y.to = -INFINITY;
    for (size_t s = 0; s < panel->series_count; s++) {
        const struct series *series = &panel->series[s];
        for (size_t i = 0; i < series->count; i++) {
            const struct figure_sample *sample = &series->samples[i];
            include(&panel->x, sample->x);
            /* A closed form may dive far below anything measured. */
            if (series->style == SERIES_THIN && panel->y.logarithmic)
                continue;
            include(&panel->y, sample->y);
            include(&panel->y, sample->high);
            /* Leave room for an arrow, but not for the whole bar of a single event. */
            const double top = isnan(sample->y) ? sample->high : sample->y;
            include(&panel->y, panel->y.logarithmic
                                   ? fmax(sample->low, top / (isnan(sample->y) ? 4 : 3))
                                   : sample->low);
        }
    }
    for (size_t i = 0; i < panel->guide_count; i++)
        include(panel->guides[i].vertical ? &panel->x : &panel->y, panel->guides[i].at);
    add_margins(&panel->x, false);
    add_margins(&panel->y, true);
}

double scale_share(const struct scale *scale, double value)
{
    return scale->logarithmic ? log(value / scale->from) / log(scale->to / scale->from)
                              : (value - scale->from) / (scale->to - scale->from);
}

void figure_add_entry(struct figure *figure, struct legend_entry entry)
{
    for (size_t i = 0; entry.label && i < figure->entry_count; i++)
        if (figure->entries[i].style == entry.style &&
            figure->entries[i].pen.rgb == entry.pen.rgb &&
            strcmp(figure->entries[i].label, entry.label) == 0)
            return;
    if (entry.label && figure->entry_count < FIGURE_MOST_SERIES)
        figure->entries[figure->entry_count++] = entry;
}
