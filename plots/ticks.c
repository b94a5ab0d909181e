#include "plots/ticks.h"

#include <stdio.h>

#include "core/units.h"
#include "plots/lettering.h"

/* In units of the font's size. */
static const double line_pitch = 1.3, longest_name = 14;

static const char *signed_label(double number, struct arena *arena)
{
    const char *label = arena_printf(arena, "%s%.10g", number < 0 ? "−" : "", fabs(number));
    return label ? label : "";
}

static const char *power_label(double number, struct arena *arena)
{
    const double exponent = floor(log10(fabs(number)) + 1e-9);
    const double factor = number / pow(10, exponent);
    const bool is_one = fabs(factor - 1) < 1e-9;
    const char *label =
        arena_printf(arena, "%s%s10" SUPERSCRIPT("%s"), is_one ? "" : signed_label(factor, arena),
                     is_one ? "" : "×", signed_label(exponent, arena));
    return label ? label : "";
}

const char *number_label(double number, struct arena *arena)
{
    const bool is_plain = number == 0 || (fabs(number) >= 0.00999 && fabs(number) < 1e6) ||
                          (fabs(number) >= 1e6 && fmod(number, 1000) != 0);
    return is_plain ? signed_label(number, arena) : power_label(number, arena);
}

static void add_tick(const struct scale *scale, double at, const char *label, struct ticks *ticks)
{
    const double share = scale_share(scale, at);
    if (!(share > -1e-9 && share < 1 + 1e-9) || ticks->count == MOST_TICKS)
        return;
    ticks->of[ticks->count++] = (struct tick){at, label};
    ticks->widest = fmax(ticks->widest, phrase_width(phrase_of(label)));
}

/* The number of labels, or SIZE_MAX if two are too close. */
static size_t labels_apart(const struct scale *scale, const struct ticks *ticks, double length,
                           bool horizontal)
{
    const double room = horizontal ? ticks->widest + 1.3 : 1.9;
    double previous = -INFINITY;
    size_t count = 0;
    for (size_t i = 0; i < ticks->count; i++) {
        const double place = scale_share(scale, ticks->of[i].at) * length;
        if (!ticks->of[i].label)
            continue;
        if (place - previous < room)
            return SIZE_MAX;
        previous = place;
        count++;
    }
    return count;
}

/* Steps of 1, 2 or 5 times a power of ten. */
static void choose_linear(const struct scale *scale, double length, bool horizontal,
                          struct arena *arena, struct ticks *ticks)
{
    enum { MOST_STEPS = 10 };
    static const double factors[] = {1, 2, 5};
    const double span = scale->to - scale->from;
    const double unit = pow(10, floor(log10(span / MOST_STEPS)));
    *ticks = (struct ticks){0};
    for (size_t i = 0; i < 12 && isfinite(unit) && unit > 0; i++) {
        const size_t decade = i / COUNT_OF(factors);
        const double step = unit * pow(10, (double)decade) * factors[i % COUNT_OF(factors)];
        if (span / step > MOST_STEPS || (scale->is_whole && step < 0.999 && span >= 1))
            continue;
        *ticks = (struct ticks){0};
        for (int k = 0; k <= MOST_STEPS + 1; k++) {
            const double at = (floor(scale->from / step) + k) * step;
            add_tick(scale, at, step < 1e-4 ? number_label(at, arena) : signed_label(at, arena),
                     ticks);
        }
        if (labels_apart(scale, ticks, length, horizontal) != SIZE_MAX)
            return;
    }
    *ticks = (struct ticks){0};
}

/* Labels every `stride`th decade, or with 0 also its 2 and 5. */
static void place_decades(const struct scale *scale, int stride, bool with_minor,
                          struct arena *arena, struct ticks *ticks)
{
    *ticks = (struct ticks){0};
    for (int decade = (int)floor(log10(scale->from)); decade <= (int)ceil(log10(scale->to));
         decade++) {
        for (int k = 1; k <= (with_minor ? 9 : 1); k++) {
            const double at = k * pow(10, decade);
            const bool named = stride ? k == 1 && decade % stride == 0 : k == 1 || k == 2 || k == 5;
            add_tick(scale, at,
                     !named        ? NULL
                     : stride == 0 ? number_label(at, arena)
                                   : power_label(at, arena),
                     ticks);
        }
    }
}

static void choose_logarithmic(const struct scale *scale, double length, bool horizontal,
                               struct arena *arena, struct ticks *ticks)
{
    const double decades = log10(scale->to / scale->from);
    for (int stride = decades < 1.5 ? 0 : 1; stride <= decades + 1; stride++) {
        place_decades(scale, stride, length / decades > 1.8, arena, ticks);
        const size_t labels = labels_apart(scale, ticks, length, horizontal);
        if (labels >= 2 && labels != SIZE_MAX)
            return;
    }
    choose_linear(scale, length, horizontal, arena, ticks);
}

static const char *shorten(const char *name, struct arena *arena)
{
    if (phrase_width(phrase_of(name)) <= longest_name)
        return name;
    const struct phrase head = next_line(&name, longest_name - 1);
    const char *label = arena_printf(arena, "%.*s…", (int)head.bytes, head.start);
    return label ? label : "";
}

/* Names that are too wide for their places are turned, and thinned if even then they are too many.
 */
static void choose_named(const struct scale *scale, double length, bool horizontal,
                         struct arena *arena, struct ticks *ticks)
{
    const double pitch = length / (scale->to - scale->from);
    const size_t stride = (size_t)fmax(ceil(line_pitch / pitch), 1);
    *ticks = (struct ticks){0};
    for (size_t i = 0; i < scale->tick_count; i += stride)
        add_tick(scale, (double)i, shorten(scale->ticks[i], arena), ticks);
    ticks->rotated = horizontal && ticks->widest + 0.4 > pitch * (double)stride;
}

void ticks_choose(const struct scale *scale, double length, bool horizontal, struct arena *arena,
                  struct ticks *ticks)
{
    if (scale->tick_count)
        choose_named(scale, length, horizontal, arena, ticks);
    else if (scale->logarithmic)
        choose_logarithmic(scale, length, horizontal, arena, ticks);
    else
        choose_linear(scale, length, horizontal, arena, ticks);
}
