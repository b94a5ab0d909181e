/* What results come to, in a few sentences. A difference is stated only if its interval shows it.
 */
#include <math.h>

#include "results/axis.h"
#include "results/export.h"
#include "results/optimum.h"
#include "results/required.h"
#include "results/requirement.h"

enum { MOST_METRICS_TOLD = 2, MOST_OPTIMA_TOLD = 3, MOST_VALUES_TOLD = 8 };

#define NO_CURVE SIZE_MAX

static size_t curve_count(const struct results *results)
{
    return results_line_count(results, results->noise_axis);
}

static size_t first_point(const struct results *results, size_t curve)
{
    return results_line_point(results, results->noise_axis, curve, 0);
}

/* "rotated with channel.doppler_hz 70": what sets a curve apart from `other`, or from all. */
static void append_curve(const struct results *results, size_t curve, size_t other,
                         struct text *out)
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

static void append_gain(const struct results *results, const struct required *own, struct text *out)
{
    const struct estimate gain = own->gain;
    const size_t baseline = baseline_curve(results, own->curve);
    if (baseline == own->curve)
        return;
    const bool differs = gain.low > 0 || gain.high < 0;
    if (differs) {
        text_append(out, ", ");
        append_decibels(gain.low > 0 ? gain : (struct estimate){-gain.value, -gain.high, -gain.low},
                        out);
        text_printf(out, " %s than ", gain.low > 0 ? "less" : "more");
    } else {
        text_append(out, isnan(gain.value) ? ", and there is no crossing for "
                                           : ", which cannot be told from ");
    }
    append_curve(results, baseline, own->curve, out);
    if (!differs && !isnan(gain.value)) {
        text_append(out, ": the gain is ");
        append_decibels(gain, out);
    }
}

/* Of one target's curves, that with the highest gain, or else with the least SNR. */
static bool tell_required(const struct results *results, const struct required *curves,
                          struct text *out)
{
    const struct required *gainer = NULL;
    const struct required *least = NULL;
    size_t gains = 0;
    size_t crossings = 0;
    for (const struct required *own = curves; own < curves + curve_count(results); own++) {
        if (isnan(own->snr.value))
            continue;
        crossings++;
        least = !least || own->snr.value < least->snr.value ? own : least;
        if (isnan(own->gain.value) || baseline_curve(results, own->curve) == own->curve)
            continue;
        gains++;
        gainer = !gainer || own->gain.value > gainer->gain.value ? own : gainer;
    }
    const struct required *told = gainer ? gainer : least;
    if (!told)
        return false;
    text_printf(out, "For %s %g, ", told->metric->name, told->target);
    append_curve(results, told->curve, NO_CURVE, out);
    text_append(out, gains > 1                  ? " has the highest measured gain: it needs "
                     : !gainer && crossings > 1 ? " has the lowest measured SNR: it needs "
                                                : " needs ");
    append_decibels(told->snr, out);
    append_gain(results, told, out);
    const bool is_alone = crossings == 1 && curve_count(results) > 1 &&
                          baseline_curve(results, told->curve) == told->curve;
    text_append(out, is_alone ? ", and no other curve has a crossing. " : ". ");
    return true;
}

/* "; 20, 25 and 35" and what is said of them. */
static void append_steps(const struct axis *axis, const size_t *steps, size_t count,
                         const char *said, struct text *out)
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

static void append_optimum(const struct results *results, const struct optimum *best,
                           const struct required *curves, struct text *out)
{
    const struct axis *axis = &results->axes[best->axis];
    const size_t point = first_point(results, best->curve);
    text_printf(out, "For %s %g", best->metric->name, best->target);
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++) {
        const struct axis *other = results_dimension(results, dimension);
        if (other != axis && other->count > 1 && !results_is_noise(results, dimension))
            text_printf(out, " and %s %s", other->name,
                        other->labels[results_step_in(results, point, dimension)]);
    }
    text_printf(out, ", the %s %s is %s: it needs ",
                best->tied_count + best->undetermined_count ? "best measured" : "best", axis->name,
                axis->labels[optimum_step(results, best)]);
    append_decibels(best->snr, out);
    append_gain(results, &curves[best->curve], out);
    append_steps(axis, best->tied, best->tied_count, " cannot be told from it", out);
    append_steps(axis, best->undetermined, best->undetermined_count, " gave no crossing", out);
    text_append(out, ". ");
}

/* One target's optima along the longest axis: all of a few, else that with the least SNR. */
static bool tell_optimum(const struct results *results, const struct required *curves,
                         struct text *out)
{
    struct arena arena = {0};
    size_t count = 0;
    const struct optimum *list = optimum_list(results, &arena, &count);
    const struct optimum *first = NULL;
    const struct optimum *least = NULL;
    size_t alike = 0; /* they follow each other in the list */
    for (const struct optimum *own = list; list && own < list + count; own++) {
        if (own->metric != curves->metric || own->target != curves->target)
            continue;
        if (!first || results->axes[own->axis].count > results->axes[first->axis].count) {
            first = least = own;
            alike = 0;
        }
        if (own->axis == first->axis) {
            alike++;
            least = own->snr.value < least->snr.value ? own : least;
        }
    }
    for (size_t i = 0; alike <= MOST_OPTIMA_TOLD && i < alike; i++)
        append_optimum(results, &first[i], curves, out);
    if (alike > MOST_OPTIMA_TOLD)
        append_optimum(results, least, curves, out);
    out->failed |= !list;
    arena_free(&arena);
    return alike > 0;
}

static void append_value(const struct metric *metric, struct estimate own, struct text *out)
{
    if (own.value == 0 && !metric->mean)
        text_printf(out, "under %.2g", own.high);
    else
        text_printf(out, "%.3g (%.3g to %.3g)", own.value, own.low, own.high);
}

/* The point of a curve at the highest SNR that both it and its baseline have measured. */
static bool last_shared(const struct results *results, const struct metric *metric, size_t curve,
                        size_t points[2])
{
    const int32_t noise = results->noise_axis;
    double highest = -INFINITY;
    for (size_t step = 0; step < results_line_length(results, noise); step++) {
        const double level = noise == NO_AXIS ? 0 : results->axes[noise].numbers[step];
        const size_t pair[] = {
            results_line_point(results, noise, curve, step),
            results_line_point(results, noise, baseline_curve(results, curve), step)};
        bool measured = level > highest;
        for (size_t i = 0; i < 2; i++)
            measured &= results->stopped_by[pair[i]] != STOP_SKIPPED &&
                        tally_opportunities(&metric->tallies[pair[i]]) > 0;
        if (measured) {
            highest = level;
            points[0] = pair[0];
            points[1] = pair[1];
        }
    }
    return isfinite(highest);
}

/* Without a crossing: at the highest SNR, the curve that lies most clearly apart from its baseline.
 */
static bool tell_level(const struct results *results, const struct metric *metric, struct text *out)
{
    size_t told = NO_CURVE;
    size_t point = 0;
    struct estimate own = {0};
    struct estimate other = {0};
    double widest = -1;
    for (size_t curve = 0; curve < curve_count(results); curve++) {
        size_t points[2] = {0};
        if (!last_shared(results, metric, curve, points))
            continue;
        const struct estimate a = results_estimate(results, metric, points[0]);
        const struct estimate b = results_estimate(results, metric, points[1]);
        const double apart =
            points[0] == points[1] ? -0.5 : fmax(fmax(a.low / b.high, b.low / a.high), 0);
        if (apart > widest) {
            widest = apart;
            told = curve;
            point = points[0];
            own = a;
            other = b;
        }
    }
    if (told == NO_CURVE)
        return false;
    const int32_t noise = results->noise_axis;
    if (noise != NO_AXIS)
        text_printf(out, "At %s dB, ",
                    results->axes[noise].labels[results_step_of(results, point, (size_t)noise)]);
    text_printf(out, "%s%s is ", noise == NO_AXIS ? "The measured " : "", metric->name);
    append_value(metric, own, out);
    if (curve_count(results) > 1) {
        text_append(out, " for ");
        append_curve(results, told, NO_CURVE, out);
    }
    if (baseline_curve(results, told) != told) {
        text_printf(out, ", %s ",
                    own.low > other.high   ? "higher than"
                    : own.high < other.low ? "lower than"
                                           : "and its interval overlaps");
        text_append(out, own.low > other.high || own.high < other.low ? "" : "that of ");
        append_value(metric, other, out);
        text_append(out, " for ");
        append_curve(results, baseline_curve(results, told), told, out);
    }
    text_append(out, ". ");
    return true;
}

/* About the metric's lowest target that a curve crosses. `list` starts with its first target. */
static bool tell_metric(const struct results *results, const struct metric *metric,
                        const struct required *list, struct text *out)
{
    const size_t curves = curve_count(results);
    const struct required *lowest = NULL;
    for (size_t i = 0; results->noise_axis != NO_AXIS && i < metric->target_count * curves; i++)
        if (!isnan(list[i].snr.value) && (!lowest || list[i].target < lowest->target))
            lowest = &list[i - i % curves];
    if (lowest)
        return tell_optimum(results, lowest, out) || tell_required(results, lowest, out);
    if (metric->target_count > 0 && results->noise_axis != NO_AXIS) {
        text_printf(out, "No curve crosses a target of %s. ", metric->name);
        if (results_are_searched(results))
            return true;
    }
    return !results_are_searched(results) && tell_level(results, metric, out);
}

static void tell_requirements(const struct results *results, struct text *out)
{
    const size_t count = results->requirement_count;
    const size_t failed = requirements_failed(results);
    if (count == 1)
        text_printf(out, "The requirement is %s", failed ? "NOT met: " : "met. ");
    else if (failed == 0)
        text_printf(out, "All %zu requirements are met. ", count);
    else
        text_printf(out, "%zu of %zu requirements %s NOT met%s ", failed, count,
                    failed == 1 ? "is" : "are", failed == 1 ? ":" : ", first");
    for (size_t i = 0; failed > 0 && i < count; i++) {
        const struct requirement *own = &results->requirements[i];
        struct finding finding;
        if (requirement_judge(results, own, &finding) && finding.passed)
            continue;
        text_printf(out, "%s %g", results->metrics[own->metric].name, own->limit);
        if (!isnan(own->snr_db))
            text_printf(out, " at %g dB", own->snr_db);
        if (curve_count(results) > 1) {
            text_append(out, " for ");
            append_curve(results, own->curve, NO_CURVE, out);
        }
        text_append(out, finding.out_of_reach ? ", which lies outside the sweep. " : ". ");
        return;
    }
}

static void tell(const struct results *results, struct arena *arena, struct text *out)
{
    size_t count = 0;
    const struct required *list = required_list(results, arena, &count);
    size_t told = 0;
    /* A metric without targets is told only if none has any. */
    for (size_t m = 0; list && m < results->metric_count && told < MOST_METRICS_TOLD; m++) {
        const struct metric *metric = &results->metrics[m];
        if (count > 0 ? metric->target_count > 0 : metric->plotted && !results->requirement_count)
            told += tell_metric(results, metric, list, out);
        list += count > 0 ? metric->target_count * curve_count(results) : 0;
    }
    if (results->requirement_count)
        tell_requirements(results, out);
}

void export_finding(const struct results *results, struct text *out)
{
    if (!results_can_be_judged(results)) {
        text_append(out, results_complete(results)
                             ? "One shard alone gives no finding; merge the shards first."
                             : "The run is incomplete, so there is no finding yet.");
        return;
    }
    struct arena arena = {0};
    struct text sentences = {0};
    tell(results, &arena, &sentences);
    text_append_printable(out, text_string(&sentences));
    out->failed |= arena.failed || sentences.failed;
    text_free(&sentences);
    arena_free(&arena);
}
