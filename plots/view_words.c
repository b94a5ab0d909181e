/* The words of a view: the user's own labels, or else those of labels.h. */
#include <ctype.h>
#include <string.h>

#include "core/units.h"
#include "plots/labels.h"
#include "plots/ticks.h"
#include "plots/view.h"
#include "results/axis.h"

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

static const char *own_label(const struct view *view, const char *key)
{
    const struct value *label = value_get(view->settings->labels, key);
    return label ? label->text : NULL;
}

static const char *own_step_label(const struct view *view, const struct factor *factor, size_t step)
{
    const struct axis *axis = factor->axis;
    const size_t length = strlen(axis->name);
    struct error ignored;
    size_t found = 0;
    VALUE_EACH (label, view->settings->labels)
        if (strncmp(label->key, axis->name, length) == 0 && label->key[length] == '=' &&
            axis_find(axis, label->key + length + 1, "", &found, &ignored) && found == step)
            return label->text;
    return factor == view->factors ? own_label(view, axis->labels[step]) : NULL;
}

/* Two users' powers need their users named. */
static struct key_words words_of(const struct view *view, const struct factor *factor)
{
    struct key_words words = key_words(factor->axis->name, false, view->arena);
    for (const struct factor *other = view->factors; other < view->factors + view->factor_count;
         other++) {
        const char *dot = strrchr(other->axis->name, '.');
        if (other != factor && dot && strstr(factor->axis->name, dot))
            words = key_words(factor->axis->name, true, view->arena);
    }
    words.label =
        own_label(view, factor->axis->name) ? own_label(view, factor->axis->name) : words.label;
    return words;
}

/* Code rates and the like were typed as fractions. */
static const char *number_words(const struct axis *axis, double number, struct arena *arena)
{
    const bool is_rate = strstr(axis->name, "code_rate") != NULL;
    bool all_fifteenths = is_rate && axis->count > 1;
    for (size_t i = 0; all_fifteenths && i < axis->count; i++)
        all_fifteenths = axis->numbers && fabs(remainder(15 * axis->numbers[i], 1)) < 1e-9;
    const bool is_short = fabs(remainder(number * 1e4, 1)) < 1e-6;
    for (int below = all_fifteenths ? 15 : 2;
         (is_rate || !is_short) && number > 0 && number < 1 && below <= 16; below++)
        if (fabs(remainder(number * below, 1)) < 1e-9)
            return or_empty(arena_printf(arena, "%.0f/%d", number * below, below));
    return number_label(number, arena);
}

/* {profile: etu, doppler_hz: 70} becomes "ETU, Doppler frequency 70 Hz". */
static const char *flow_words(const char *flow, struct arena *arena)
{
    struct text out = {0};
    const char *unit = NULL;
    while (*(flow += strspn(flow, "{}[], "))) {
        const size_t length = strcspn(flow, ":,{}[]");
        const char *word = or_empty(arena_printf(arena, "%.*s", (int)length, flow));
        const bool is_key = flow[length] == ':';
        const bool follows_key = out.length > 0 && out.bytes[out.length - 1] == ' ';
        flow += length + is_key;
        text_append(&out, out.length > 0 && !follows_key ? ", " : "");
        if (is_key) {
            const struct key_words words = key_words(word, false, arena);
            unit = words.unit ? words.unit : unit;
            if (!choices_stand_alone(word))
                text_printf(&out, "%s ", words.label);
            continue;
        }
        text_append(&out, choice_words(word) ? choice_words(word) : word);
        /* A range such as [0, 2] has its unit once, at its end. */
        const bool opens_list = *flow == ',' && flow[-(ptrdiff_t)length - 1] == '[';
        if (unit && !opens_list && (*flow != ',' || follows_key))
            text_printf(&out, " %s", unit);
        unit = opens_list ? unit : NULL;
    }
    return or_empty(text_finish(&out, arena));
}

/* Variants are often named after their choices: "delay_search, off_axis". */
static const char *variant_words(const char *name, struct arena *arena)
{
    struct text out = {0};
    while (*name) {
        const size_t length = strcspn(name, ",");
        const size_t gap = strspn(name + length, ", ");
        const char *part = or_empty(arena_printf(arena, "%.*s", (int)length, name));
        text_printf(&out, "%s%.*s", choice_words(part) ? choice_words(part) : part, (int)gap,
                    name + length);
        name += length + gap;
    }
    return or_empty(text_finish(&out, arena));
}

/* The value alone. */
static const char *value_words(const struct view *view, const struct factor *factor, size_t step)
{
    const struct axis *axis = factor->axis;
    const char *label = axis->labels[step];
    double number = 0;
    if (own_step_label(view, factor, step))
        return own_step_label(view, factor, step);
    if (choice_words(label))
        return choice_words(label);
    if (factor == view->factors)
        return variant_words(label, view->arena);
    if (strcmp(axis->name, "seed") == 0)
        return label;
    if (parse_real(label, &number))
        return number_words(axis, number, view->arena);
    if (*label == '{' || *label == '[')
        return flow_words(label, view->arena);
    return strcasecmp(label, "true") == 0 ? "on" : strcasecmp(label, "false") == 0 ? "off" : label;
}

const char *view_step_words(const struct view *view, const struct factor *factor, size_t step)
{
    const struct axis *axis = factor->axis;
    const char *value = value_words(view, factor, step);
    const char *label = axis->labels[step];
    const bool is_whole_section = *label == '{' && !key_has_label(axis->name);
    if (own_step_label(view, factor, step) || is_whole_section ||
        (choices_stand_alone(axis->name) &&
         (factor == view->factors || strcmp(label, "none") != 0)))
        return value;
    const struct key_words words = words_of(view, factor);
    const bool is_number = parse_real(label, &(double){0});
    const char *unit = words.unit && (is_number || *label == '{') ? words.unit : "";
    const bool ends_in_digit =
        *words.label && isdigit((unsigned char)words.label[strlen(words.label) - 1]);
    const bool takes_colon =
        ends_in_digit ||
        (isalpha((unsigned char)*value) && strcmp(value, "on") != 0 && strcmp(value, "off") != 0);
    return or_empty(arena_printf(view->arena, "%s%s %s%s%s", words.label, takes_colon ? ":" : "",
                                 value, *unit && strcmp(unit, "°") != 0 ? " " : "", unit));
}

const char *view_line_words(const struct view *view, size_t line, const struct factor *skipped)
{
    struct text out = {0};
    for (const struct factor *factor = view->factors; factor < view->factors + view->factor_count;
         factor++)
        if (factor != skipped && factor->splits_lines && factor->count > 1)
            text_printf(
                &out, "%s%s", out.length ? ", " : "",
                view_step_words(view, factor, factor->steps[view_place(view, line, factor)]));
    return or_empty(text_finish(&out, view->arena));
}

const char *view_point_words(const struct view *view, size_t point, bool with_noise)
{
    struct text out = {0};
    for (size_t i = view->factors->axis->count == 1; i < view->factor_count; i++) {
        const struct factor *factor = &view->factors[i];
        if (with_noise || i == 0 || (int32_t)i - 1 != view->results->noise_axis)
            text_printf(
                &out, "%s%s. ", i ? "" : "Variant: ",
                view_step_words(view, factor, point / factor->stride % factor->axis->count));
    }
    return or_empty(text_finish(&out, view->arena));
}

/* Values such as 0.001, 0.01, 0.1 want a logarithmic scale. */
static bool spans_decades(const struct factor *factor)
{
    const double least = factor_position(factor, 0);
    return least > 0 && factor_position(factor, factor->count - 1) >= 50 * least &&
           !strstr(factor->axis->name, "_db") && !strstr(factor->axis->name, "_deg");
}

struct scale view_scale(const struct view *view, const struct factor *factor,
                        const struct scale_settings *settings)
{
    const struct key_words words = words_of(view, factor);
    const char *unit = words.unit && strcmp(words.unit, "°") == 0 ? "degrees" : words.unit;
    const bool is_plain = !unit || !factor->axis->numbers || own_label(view, factor->axis->name);
    struct scale scale = {
        is_plain ? words.label : or_empty(arena_printf(view->arena, "%s (%s)", words.label, unit)),
        .is_whole = true};
    if (factor == view->factors && !own_label(view, "variant"))
        scale.label = "";
    if (factor->axis->numbers) {
        scale.logarithmic =
            settings->scale > SCALE_AUTO ? settings->scale == SCALE_LOG : spans_decades(factor);
        for (size_t place = 0; place < factor->count; place++)
            scale.is_whole &= remainder(factor_position(factor, place), 1) == 0;
        return scale;
    }
    const char **ticks = ARENA_NEW(view->arena, const char *, factor->count);
    for (; ticks && scale.tick_count < factor->count; scale.tick_count++)
        ticks[scale.tick_count] = value_words(view, factor, factor->steps[scale.tick_count]);
    scale.ticks = ticks;
    return scale;
}

const char *view_metric_words(const struct view *view, const struct metric *metric)
{
    return own_label(view, metric->name) ? own_label(view, metric->name) : metric->description;
}

const char *view_required_words(const struct view *view, const struct metric *metric, double target)
{
    const char *what = view_metric_words(view, metric);
    const bool is_word = *what && islower((unsigned char)what[1]);
    const char *quantity =
        view->kind == PLOT_GAIN
            ? "Gain"
            : words_of(view, &view->factors[1 + view->results->noise_axis]).label;
    return or_empty(arena_printf(view->arena, "%s (dB) at %.*s%s %s", quantity, is_word,
                                 (char[]){(char)tolower((unsigned char)*what)}, what + is_word,
                                 number_label(target, view->arena)));
}
