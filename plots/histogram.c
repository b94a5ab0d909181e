#include "plots/histogram.h"

#include <math.h>

enum { BINS = 60 };

void histogram_add(struct panel *panel, const double *values, size_t count, uint32_t look,
                   struct arena *arena)
{
    const double lowest = panel->y.logarithmic ? panel->y.from : 0.01;
    panel->y =
        (struct scale){"Share in each bin", fmin(lowest, 0.5 / (double)(count + 1)), 1, true};
    struct series *outline =
        count ? panel_add_series(panel, NULL, SERIES_STEPS, look, BINS, arena) : NULL;
    if (!outline)
        return;
    const double width = (panel->x.to - panel->x.from) / BINS;
    /* An empty bin lies far under the axis, so that the outline runs down to it. */
    for (; outline->count < BINS; outline->count++)
        outline->samples[outline->count] = (struct figure_sample){
            panel->x.from + ((double)outline->count + 0.5) * width, 1e-12, NAN, NAN};
    for (size_t i = 0; i < count; i++) {
        const double bin = floor((values[i] - panel->x.from) / width);
        if (bin >= 0 && bin < BINS)
            outline->samples[(size_t)bin].y += 1.0 / (double)count;
    }
}
