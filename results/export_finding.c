/* What results come to, in a few sentences. A difference is stated only if its interval shows it.
 */
#include <math.h>

#include "results/axis.h"
#include "results/export.h"
#include "results/finding_phrases.h"
#include "results/optimum.h"
#include "results/required.h"
#include "results/requirement.h"

enum { MOST_SENTENCES = 2 };

static size_t curve_count(const struct results *results)
{
    return results_line_count(results, results->noise_axis);
}

static size_t first_point(const struct results *results, size_t curve)
{
    return results_line_point(results, results->noise_axis, curve, 0);
}

static bool starts_under(const struct results *results, const struct required *own)
{
    return !isnan(required_bound(results, own->metric, own->target, own->curve).value);
}

/* The crossing, or else the SNR that it lies below. NaN if the target is not seen to be reached. */
static double need_of(const struct results *results, const struct required *own)
{
    return fmin(own->snr.value,
                required_bound(results, own->metric, own->target, own->curve).value);
}

/* How one target's curves stand to each other. */
struct ranking {
    const struct required *gainer, *least; /* with the highest gain, and with the least SNR */
    double gain;
    size_t gains, baselines, reached, under;
    bool is_close; /* some curve is not shown to be worse than its baseline */
};

static struct ranking rank(const struct results *results, const struct required *curves)
{
    struct ranking ranking = {.gain = -INFINITY};
    for (const struct required *own = curves; own < curves + curve_count(results); own++) {
        const struct required *baseline = &curves[baseline_curve(results, own->curve)];
        const double need = need_of(results, own);
        ranking.baselines += baseline == own;
        if (isnan(need))
            continue;
        ranking.reached++;
        ranking.under += starts_under(results, own);
        if (!ranking.least || need < need_of(results, ranking.least))
            ranking.least = own;
        const double gain = need_of(results, baseline) - need;
        if (baseline == own || isnan(gain))
            continue;
        const double sure = required_bound(results, own->metric, own->target, baseline->curve).high;
        ranking.is_close |= !(own->gain.high < 0 || sure < own->snr.low);
        /* Two bounds say nothing of a gain, unless there is no other baseline to turn to. */
        if (starts_under(results, own) && starts_under(results, baseline) &&
            baseline_curve(results, 0) != baseline_curve(results, curve_count(results) - 1))
            continue;
        ranking.gains++;
        if (gain > ranking.gain) {
            ranking.gain = gain;
            ranking.gainer = own;
        }
    }
    return ranking;
}

static void append_best_baseline(const struct results *results, const struct ranking *ranking,
                                 const struct required *baseline, struct text *out)
{
    const bool is_single = ranking->baselines == 1;
    const bool is_sure = !ranking->is_close && ranking->reached == curve_count(results);
    text_append(out, is_single ? "the baseline "
                               : "no measured gain over a baseline is positive: at the closest, ");
    phrase_curve(results, baseline->curve, NO_CURVE, out);
    text_append(out, !is_single ? " needs "
                     : is_sure  ? " is best: it needs "
                                : " has the lowest measured SNR: it needs ");
    phrase_need(results, baseline, out);
    phrase_comparison(results, baseline, ranking->gainer,
                      is_single && ranking->gains > 1 ? "the runner-up " : "", out);
}

/* Of one target's curves, that with the highest gain, or else with the least SNR. */
static bool tell_required(const struct results *results, const struct required *curves,
                          struct text *out)
{
    const struct ranking ranking = rank(results, curves);
    const struct required *told = ranking.gainer ? ranking.gainer : ranking.least;
    if (!told)
        return false;
    const struct required *baseline = &curves[baseline_curve(results, told->curve)];
    text_printf(out, "For %s %g, ", told->metric->name, told->target);
    if (ranking.gainer && ranking.gain < 0 && curve_count(results) > 2) {
        append_best_baseline(results, &ranking, baseline, out);
        text_append(out, ". ");
        return true;
    }
    const bool is_under = starts_under(results, told);
    phrase_curve(results, told->curve, NO_CURVE, out);
    text_append(out, is_under && ranking.under > 1 ? " needs "
                     : ranking.gains > 1           ? " has the highest measured gain: it needs "
                     : !ranking.gainer && ranking.reached > 1
                         ? " has the lowest measured SNR: it needs "
                         : " needs ");
    phrase_need(results, told, out);
    phrase_comparison(results, told, baseline, "", out);
    if (is_under && ranking.under > 1)
        text_printf(out, "; the %zu curves that start under the target cannot be told apart",
                    ranking.under);
    const bool is_alone = ranking.reached == 1 && curve_count(results) > 1 && baseline == told;
    text_append(out, is_alone ? ", and no other curve has a crossing. " : ". ");
    return true;
}

/* Whether the baseline is among the values that the optimum lists as tied or undetermined. */
static bool lists_baseline(const struct results *results, const struct optimum *best,
                           const size_t *steps, size_t count)
{
    const size_t point = first_point(results, best->curve);
    const size_t other = first_point(results, baseline_curve(results, best->curve));
    bool is_listed = false;
    for (size_t i = 0; i < count; i++)
        is_listed |= steps[i] == results_step_of(results, other, best->axis);
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++)
        is_listed &= dimension == best->axis + 1 || results_step_in(results, point, dimension) ==
                                                        results_step_in(results, other, dimension);
    return is_listed;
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
    phrase_need(results, &curves[best->curve], out);
    if (!lists_baseline(results, best, best->tied, best->tied_count) &&
        !lists_baseline(results, best, best->undetermined, best->undetermined_count))
        phrase_comparison(results, &curves[best->curve],
                          &curves[baseline_curve(results, best->curve)], "", out);
    phrase_steps(axis, best->tied, best->tied_count, " cannot be told from it", out);
    phrase_steps(axis, best->undetermined, best->undetermined_count, " gave no crossing", out);
}

/* The range of the best values in the optima that are not told. */
static void append_others(const struct results *results, const struct optimum *list, size_t count,
                          const struct optimum *told, struct text *out)
{
    const struct axis *axis = &results->axes[told->axis];
    size_t low = optimum_step(results, &list[told == list]);
    size_t high = low;
    for (const struct optimum *own = list; own < list + count; own++) {
        const size_t step = optimum_step(results, own);
        low = own != told && axis->numbers[step] < axis->numbers[low] ? step : low;
        high = own != told && axis->numbers[step] > axis->numbers[high] ? step : high;
    }
    if (count > 2)
        text_printf(out, "; in the other %zu cases", count - 1);
    else
        text_append(out, "; in the other case");
    text_printf(out, " the best measured value is %s", axis->labels[low]);
    if (high != low)
        text_printf(out, " to %s", axis->labels[high]);
    else if (low == optimum_step(results, told))
        text_append(out, " too");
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
            least = fmin(own->snr.value, own->below_db) < fmin(least->snr.value, least->below_db)
                        ? own
                        : least;
        }
    }
    size_t metrics = 0;
    for (size_t m = 0; m < results->metric_count; m++)
        metrics += results->metrics[m].target_count > 0;
    const bool all_fit = alike == 1 || alike * metrics <= MOST_SENTENCES;
    for (size_t i = 0; i < (all_fit ? alike : 1); i++) {
        append_optimum(results, all_fit ? &first[i] : least, curves, out);
        if (!all_fit)
            append_others(results, first, alike, least, out);
        text_append(out, ". ");
    }
    out->failed |= !list;
    arena_free(&arena);
    return alike > 0;
}

/* The point of a curve at the highest SNR that both it and its baseline have measured. One
 * at which either had an event comes first, since no other can tell them apart. */
static bool last_shared(const struct results *results, const struct metric *metric, size_t curve,
                        size_t points[2])
{
    const int32_t noise = results->noise_axis;
    double highest = -INFINITY;
    bool had_events = false;
    for (size_t step = 0; step < results_line_length(results, noise); step++) {
        const double level = noise == NO_AXIS ? 0 : results->axes[noise].numbers[step];
        const size_t pair[] = {
            results_line_point(results, noise, curve, step),
            results_line_point(results, noise, baseline_curve(results, curve), step)};
        const bool has_events =
            pair[0] == pair[1] ||
            tally_events(&metric->tallies[pair[0]]) + tally_events(&metric->tallies[pair[1]]) > 0;
        bool measured = has_events == had_events ? level > highest : has_events;
        for (size_t i = 0; i < 2; i++)
            measured &= results->stopped_by[pair[i]] != STOP_SKIPPED &&
                        tally_opportunities(&metric->tallies[pair[i]]) > 0;
        if (measured) {
            highest = level;
            had_events = has_events;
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
    phrase_value(metric, own, out);
    if (curve_count(results) > 1) {
        text_append(out, " for ");
        phrase_curve(results, told, NO_CURVE, out);
    }
    if (baseline_curve(results, told) != told) {
        const bool differs = own.low > other.high || own.high < other.low;
        text_append(out, !differs               ? " and "
                         : own.low > other.high ? ", higher than "
                                                : ", lower than ");
        phrase_value(metric, other, out);
        text_append(out, " for ");
        phrase_curve(results, baseline_curve(results, told), told, out);
        text_append(out, differs ? "" : ", and the two intervals overlap");
    }
    text_append(out, ". ");
    return true;
}

/* About the metric's lowest target that a curve reaches. `list` starts with its first target. */
static bool tell_metric(const struct results *results, const struct metric *metric,
                        const struct required *list, struct text *out)
{
    const size_t curves = curve_count(results);
    const struct required *lowest = NULL;
    for (size_t i = 0; results->noise_axis != NO_AXIS && i < metric->target_count * curves; i++)
        if (!isnan(need_of(results, &list[i])) && (!lowest || list[i].target < lowest->target))
            lowest = &list[i - i % curves];
    if (lowest && curves > 1 && rank(results, lowest).under == curves) {
        text_printf(out, "Every curve meets %s %g already at its lowest SNR. ", metric->name,
                    lowest->target);
        if (!results_are_searched(results))
            tell_level(results, metric, out);
        return true;
    }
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
            phrase_curve(results, own->curve, NO_CURVE, out);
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
    for (size_t m = 0; list && m < results->metric_count && told < MOST_SENTENCES; m++) {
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
