#include "results/finding_phrases.h"

#include <math.h>

#include "results/axis.h"

enum { MOST_VALUES_TOLD = 8 };

static size_t first_point(const struct results *results, size_t curve)
{
    return results_line_point(results, results->noise_axis, curve, 0);
}

void phrase_curve(const struct results *results, size_t curve, size_t other, struct text *out)
{
    const size_t point = first_point(results, curve);
    const char *joint = "";
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++) {
        const struct axis *axis = results_dimension(results, dimension);
        const size_t step = results_step_in(results, point, dimension);
        if (axis->count == 1 || results_is_noise(results, dimension) ||
            (other != NO_CURVE &&
             step == results_step_in(results, first_point(results, other), dimension)))
            continue;
        text_printf(out, "%s%s%s%s", joint, dimension ? axis->name : "", dimension ? " " : "",
                    axis->labels[step]);
        joint = dimension ? " and " : " with ";
    }
    text_append(out, *joint ? "" : "the link");
}

static void append_decibels(struct estimate db, struct text *out)
{
    text_printf(out, "%.2f dB", db.value);
    if (isnan(db.low + db.high))
        text_append(out, " (interval unknown)");
    else
        text_printf(out, " (%.2f to %.2f)", db.low, db.high);
}

void phrase_need(const struct results *results, const struct required *own, struct text *out)
{
    const struct estimate bound = required_bound(results, own->metric, own->target, own->curve);
    if (isnan(bound.value))
        append_decibels(own->snr, out);
    else
        text_printf(out, "less than %g dB (its lowest SNR%s)", bound.value,
                    bound.high == bound.value ? "" : ", where its interval includes the target");
}

void phrase_comparison(const struct results *results, const struct required *own,
                       const struct required *other, const char *role, struct text *out)
{
    if (own == other)
        return;
    struct estimate gain = {NAN, NAN, NAN};
    out->failed |=
        !required_gain(results, own->metric, own->target, own->curve, other->curve, &gain);
    const bool differs = gain.low > 0 || gain.high < 0;
    const bool reaches =
        !isnan(other->snr.value) ||
        !isnan(required_bound(results, own->metric, own->target, other->curve).value);
    if (differs) {
        text_append(out, ", ");
        append_decibels(gain.low > 0 ? gain : (struct estimate){-gain.value, -gain.high, -gain.low},
                        out);
        text_printf(out, " %s than ", gain.low > 0 ? "less" : "more");
    } else {
        text_append(out, !isnan(gain.value) ? ", which cannot be told from "
                         : reaches          ? ", and "
                                            : ", and there is no crossing for ");
    }
    text_append(out, role);
    phrase_curve(results, other->curve, own->curve, out);
    if (!differs && !isnan(gain.value)) {
        text_append(out, ": the gain is ");
        append_decibels(gain, out);
    } else if (!differs && reaches) {
        text_append(out, " needs ");
        phrase_need(results, other, out);
    }
}

void phrase_steps(const struct axis *axis, const size_t *steps, size_t count, const char *said,
                  struct text *out)
{
    if (count > MOST_VALUES_TOLD)
        text_printf(out, "; %zu other values from %s to %s", count, axis->labels[steps[0]],
                    axis->labels[steps[count - 1]]);
    for (size_t i = 0; count <= MOST_VALUES_TOLD && i < count; i++)
        text_printf(out, "%s%s",
                    i == 0          ? "; "
                    : i + 1 < count ? ", "
                                    : " and ",
                    axis->labels[steps[i]]);
    text_append(out, count ? said : "");
}

void phrase_value(const struct metric *metric, struct estimate own, struct text *out)
{
    if (own.value == 0 && !metric->mean)
        text_printf(out, "under %.2g", own.high);
    else
        text_printf(out, "%.3g (%.3g to %.3g)", own.value, own.low, own.high);
}
