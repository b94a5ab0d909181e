#include "sim/engine/search.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "core/units.h"
#include "results/required.h"
#include "sim/scenario/axes.h"

enum {
    HIGHEST_DB = 100,
    HIGHEST_WEIGHTED_DB = 90,
    FIRST_STRIDE_DB = 4,
    FIRST_EVENTS = 8,      /* that a new point should see if it lies on the target */
    FIRST_WEIGHTED = 4096, /* trials, where the rate says nothing of their number */
    MOST_CURVE_POINTS = 200,
};

struct wish {
    size_t curve;
    double level_db;
    uint64_t trials;
};

struct sample {
    double level_db, trials;
    struct estimate rate;
    const struct tally *tally;
};

struct search {
    const struct study *study;
    size_t wish_count, capacity;
    struct wish *wishes;
    struct arena arena;

    /* The curve in hand, and its simulated points for the metric in hand. */
    size_t curve, count;
    struct sample *samples;
    bool out_of_trials;
};

double search_highest_db(const struct results *results)
{
    return results_any_weighted(results) ? HIGHEST_WEIGHTED_DB : HIGHEST_DB;
}

/* Whole blocks within the stop rule's limit. False if the point has that many already. */
static bool wish_for(struct search *search, double level_db, double has, double wanted)
{
    const struct curve *curve = &search->study->curves[search->curve];
    if (curve->facts.weighted)
        wanted = fmax(wanted, FIRST_WEIGHTED);
    const double block = curve->facts.block_trials;
    const double trials =
        fmin(fmax(ceil(wanted / block), 1) * block, (double)stop_rule_limit(&curve->common->stop));
    if (trials <= has || (has == 0 && search->count >= MOST_CURVE_POINTS))
        return false;
    if (search->wish_count == search->capacity) {
        struct wish *grown = ARENA_NEW(&search->arena, struct wish, 2 * search->capacity + 64);
        if (!grown)
            return false;
        for (size_t i = 0; i < search->wish_count; i++)
            grown[i] = search->wishes[i];
        search->wishes = grown;
        search->capacity = 2 * search->capacity + 64;
    }
    search->wishes[search->wish_count++] = (struct wish){search->curve, level_db, (uint64_t)trials};
    return true;
}

/* A new point beyond an end of the curve. Strides grow with the distance from 0 dB. */
static bool extend(struct search *search, int direction, double trials)
{
    const double end = search->samples[direction > 0 ? search->count - 1 : 0].level_db;
    const double stride = FIRST_STRIDE_DB * (fabs(end) < 16 ? 1 : fabs(end) < 48 ? 2 : 4);
    const double highest = search_highest_db(&search->study->results);
    const double next =
        fmin(fmax(direction * stride * (floor(direction * end / stride) + 1), SEARCH_LOWEST_DB),
             highest);
    return direction * (next - end) > 0 && wish_for(search, next, 0, trials);
}

/* Errors that come in bursts need more trials to show; `above` tells how large those are. */
static double first_trials(const struct search *search, const struct sample *above, double rate)
{
    if (search->study->curves[search->curve].facts.weighted)
        return 0;
    const double events = tally_events(above->tally);
    const double burst = fmax(above->tally->events_squared / events - events / above->trials, 1);
    return FIRST_EVENTS * burst * above->trials / (rate * tally_opportunities(above->tally));
}

/* More trials for every point that an end of the interval rests on. */
static bool sharpen(struct search *search, size_t above, double rate, double excess)
{
    const struct sample *samples = search->samples;
    size_t first = above;
    size_t last = above + 1;
    while (first > 0 && samples[first].rate.low <= rate)
        first--;
    while (last + 1 < search->count && samples[last].rate.high >= rate)
        last++;
    double fewest = INFINITY;
    for (size_t i = first; i <= last; i++)
        fewest = fmin(fewest, samples[i].trials);
    const double trials = fewest * (isnan(excess) ? 2 : fmin(fmax(1.1 * excess * excess, 1.3), 8));
    bool wished = samples[first].rate.low <= rate && extend(search, -1, fewest);
    wished |= samples[last].rate.high >= rate && extend(search, +1, fewest);
    for (size_t i = first; i <= last; i++)
        wished |= wish_for(search, samples[i].level_db, samples[i].trials, trials);
    return wished;
}

static void gather(struct search *search, const struct metric *metric, const size_t *order)
{
    const struct results *results = &search->study->results;
    const struct axis *axis = &results->axes[results->noise_axis];
    search->count = 0;
    for (size_t i = 0; i < axis->count; i++) {
        const size_t point = study_point(search->study, search->curve, order[i]);
        if (results->trials[point] > 0)
            search->samples[search->count++] =
                (struct sample){axis->numbers[order[i]], (double)results->trials[point],
                                results_rate(results, metric, point), &metric->tallies[point]};
    }
}

/* One step toward a target. False if it is not known to the tolerance, and no step is left. */
static bool approach(struct search *search, const struct metric *metric, double target)
{
    const struct results *results = &search->study->results;
    const double rate = results_rate_for(results, metric, search->curve, target);
    const double tolerance = search->study->curves[search->curve].common->stop.snr_tolerance_db;
    if (search->count == 0)
        return wish_for(search, 0, 0, 1);
    size_t above = search->count;
    while (above > 0 && !(search->samples[above - 1].rate.value > rate))
        above--;
    if (above-- == 0)
        return rate < 1 && extend(search, -1, 1);
    if (!(rate > 0))
        return false;
    const struct sample *pair = &search->samples[above];
    const double enough = first_trials(search, pair, rate);
    if (above + 1 == search->count)
        return extend(search, +1, fmin(enough, first_trials(search, pair, pair->rate.value / 100)));
    /* The look beyond the last point was brief, and may have missed its errors. */
    if (pair[1].tally->event_trials < FIRST_EVENTS &&
        wish_for(search, pair[1].level_db, pair[1].trials, fmin(enough, 8 * pair[1].trials)))
        return true;

    /* Interpolation is good between points that are close both in rate and in SNR. */
    const double gap = pair[1].level_db - pair[0].level_db;
    if ((gap > 3.5 * sqrt(tolerance) ||
         (gap > tolerance / 2 && pair[0].rate.value > 4 * pair[1].rate.value)) &&
        wish_for(search, pair[0].level_db + gap / 2, 0, enough))
        return true;
    struct estimate snr = {NAN, NAN, NAN};
    search->arena.failed |= !required_below(results, metric, target, search->curve, INFINITY, &snr);
    const double excess = isnan(snr.low + snr.high)
                              ? (double)NAN
                              : fmax(snr.high - snr.value, snr.value - snr.low) / tolerance;
    double bend_db = 0;
    search->arena.failed |= !required_bend(results, metric, target, search->curve, &bend_db);
    const bool bent = bend_db > 0.4 * excess * tolerance && gap > tolerance / 8;
    if (excess <= 1 ||
        (bent &&
         wish_for(search, pair[0].level_db + gap / 2, 0, fmin(pair[0].trials, pair[1].trials))) ||
        sharpen(search, above, rate, excess))
        return true;
    search->out_of_trials = true;
    return false;
}

/* Toward all targets, and the limits that requirements set at an SNR. Gives what would end it now.
 */
static enum stop_reason step_curve(struct search *search, const size_t *order)
{
    const struct results *results = &search->study->results;
    const struct curve *curve = &search->study->curves[search->curve];
    bool found = true;
    search->out_of_trials = false;
    for (size_t m = 0; m < curve->measured_count; m++) {
        const struct metric *metric = curve->measured[m];
        gather(search, metric, order);
        if (search->count == 0)
            wish_for(search, 0, 0, 1);
        for (size_t i = 0; i < metric->target_count; i++)
            found &= approach(search, metric, metric->targets[i]);
        for (const struct requirement *own = results->requirements;
             own < results->requirements + results->requirement_count; own++)
            if (own->curve == search->curve && &results->metrics[own->metric] == metric &&
                !isnan(own->snr_db))
                found &= approach(search, metric, own->limit);
    }
    return found ? STOP_TOLERANCE : search->out_of_trials ? STOP_MAX_TRIALS : STOP_NO_CROSSING;
}

size_t search_step_at(const struct results *results, double level_db)
{
    const struct axis *axis = &results->axes[results->noise_axis];
    size_t step = 0;
    while (step < axis->count && axis->numbers[step] != level_db)
        step++;
    return step;
}

static void copy_counts(struct study *to, const struct study *from)
{
    const struct results *old = &from->results;
    for (size_t point = 0; point < old->point_count; point++) {
        const size_t curve = point / study_steps(from);
        const size_t step = point % study_steps(from);
        const size_t source = study_point(from, curve, step);
        const size_t own = study_point(
            to, curve, search_step_at(&to->results, old->axes[old->noise_axis].numbers[step]));
        to->results.trials[own] = old->trials[source];
        if (old->planned)
            to->results.planned[own] = old->planned[source];
        for (size_t m = 0; m < old->metric_count; m++) {
            to->results.metrics[m].tallies[own] = old->metrics[m].tallies[source];
            to->results.metrics[m].theory[own] = old->metrics[m].theory[source];
        }
        for (size_t i = 0; i < old->parameter_count; i++)
            to->results.parameters[i].values[own] = old->parameters[i].values[source];
    }
}

bool search_add_levels(struct study *study, const double *levels, size_t count, struct error *error)
{
    const size_t before = study_steps(study);
    struct arena fresh = {0};
    double *all = ARENA_NEW(&fresh, double, before + count);
    if (!all)
        return FAIL_MEMORY(error);
    memcpy(all, study->results.axes[study->results.noise_axis].numbers, before * sizeof *all);
    memcpy(&all[before], levels, count * sizeof *all);
    gsl_sort(all, 1, before + count);
    struct scenario_source source = study->source;
    source.levels = all;
    source.level_count = 0;
    for (size_t i = 0; i < before + count; i++)
        if (i == 0 || all[i] != all[source.level_count - 1])
            all[source.level_count++] = all[i] + 0.0; /* without a minus zero */
    struct study grown;
    const bool grows = source.level_count > before;
    const bool loaded = !grows || study_load(&source, STUDY_TO_RUN, &fresh, &grown, error);
    if (grows && loaded) {
        copy_counts(&grown, study);
        study_replace(study, &grown, &fresh);
    }
    arena_free(&fresh);
    return loaded;
}

static bool has_work(const struct study *study, size_t curve)
{
    for (size_t step = 0; step < study_steps(study); step++)
        if (study->results.trials[study_point(study, curve, step)] <
            study->results.planned[study_point(study, curve, step)])
            return true;
    return false;
}

static bool grant_wishes(struct study *study, struct search *search, struct error *error)
{
    double *levels = ARENA_NEW(&search->arena, double, search->wish_count);
    if (search->arena.failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < search->wish_count; i++)
        levels[i] = search->wishes[i].level_db;
    if (!search_add_levels(study, levels, search->wish_count, error))
        return false;
    for (const struct wish *wish = search->wishes; wish < search->wishes + search->wish_count;
         wish++) {
        uint64_t *planned = &study->results.planned[study_point(
            study, wish->curve, search_step_at(&study->results, wish->level_db))];
        *planned = MAX(*planned, wish->trials);
    }
    return true;
}

bool search_plan(struct study *study, bool *more, struct error *error)
{
    struct search search = {.study = study};
    size_t *order = ARENA_NEW(&search.arena, size_t, study_steps(study));
    enum stop_reason *reasons = ARENA_NEW(&search.arena, enum stop_reason, study->curve_count);
    search.samples = ARENA_NEW(&search.arena, struct sample, study_steps(study));
    if (order)
        axis_ascending(&study->results.axes[study->results.noise_axis], order);
    *more = false;
    for (; !search.arena.failed && search.curve < study->curve_count; search.curve++) {
        const size_t before = search.wish_count;
        const enum stop_reason reason =
            has_work(study, search.curve) ? STOP_UNFINISHED : step_curve(&search, order);
        reasons[search.curve] = search.wish_count > before ? STOP_UNFINISHED : reason;
        *more |= reasons[search.curve] == STOP_UNFINISHED;
    }
    const bool planned = grant_wishes(study, &search, error);
    for (size_t i = 0; planned && i < study->results.point_count; i++) {
        const size_t point = study_point(study, i / study_steps(study), i % study_steps(study));
        const bool used = study->results.planned[point] > 0;
        study->results.stopped_by[point] = used ? reasons[i / study_steps(study)] : STOP_SKIPPED;
    }
    arena_free(&search.arena);
    return planned;
}
