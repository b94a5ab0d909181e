#include "sim/engine/waterfall.h"

#include "core/units.h"
#include "sim/engine/schedule.h"
#include "sim/engine/search.h"

enum {
    FIRST_STEP_DB = 4,
    FLAT_SPAN_DB = 12, /* over which an error floor shows */
    LEAST_STEPS = 8,
    FINEST_STEPS_PER_DB = 64,
};

static const double usual_end = 1e-3; /* without a target or a floor */
static const double flat_ratio = 0.8; /* rates within this ratio count as one level */

/* A metric whose fall the range must cover. All are counted rates, also for a mean. */
struct fall {
    const struct metric *metric;
    double highest_goal, end;
    double top;   /* the range starts at or above this */
    double floor; /* the error floor at which it was seen to level out, or 0 */
};

struct range {
    double first, last, step; /* dB */
};

struct planner {
    struct study *study;
    size_t curve, fall_count;
    struct fall *falls;
    bool *wanted; /* [step along the noise axis] */

    /* Levels that the axis lacks. A curve asks for at most LEAST_STEPS at a time. */
    size_t missing_count;
    double *missing;
};

static void add_goal(struct fall *fall, double rate)
{
    if (rate > 0 && rate < 1) {
        fall->highest_goal = fmax(fall->highest_goal, rate);
        fall->end = fmin(fall->end, rate);
    }
}

/* From the targets, and the limits that requirements set at an SNR. Without any, `end` is NaN. */
static struct fall goals_of(const struct results *results, const struct metric *metric,
                            size_t curve)
{
    struct fall fall = {metric, .end = NAN};
    for (size_t i = 0; i < metric->target_count; i++)
        add_goal(&fall, results_rate_for(results, metric, curve, metric->targets[i]));
    for (size_t i = 0; i < results->requirement_count; i++) {
        const struct requirement *own = &results->requirements[i];
        if (own->curve == curve && &results->metrics[own->metric] == metric && !isnan(own->snr_db))
            add_goal(&fall, results_rate_for(results, metric, curve, own->limit));
    }
    return fall;
}

/* NaN if the curve has no goal. */
static double lowest_goal(const struct study *study, size_t curve)
{
    const struct curve *own = &study->curves[curve];
    double lowest = NAN;
    for (size_t m = 0; m < own->measured_count; m++)
        lowest = fmin(lowest, goals_of(&study->results, own->measured[m], curve).end);
    return lowest;
}

double waterfall_floor(const struct study *study, size_t curve)
{
    const double lowest = lowest_goal(study, curve);
    return (isnan(lowest) ? usual_end : lowest) / 10;
}

/* Whether the point has all its trials. If not, it is asked for. */
static bool is_ready(struct planner *planner, double level_db)
{
    const struct study *study = planner->study;
    const size_t step = search_step_at(&study->results, level_db);
    if (step == study_steps(study)) {
        planner->missing[planner->missing_count++] = level_db;
        return false;
    }
    const bool ready =
        study->results.stopped_by[study_point(study, planner->curve, step)] != STOP_UNFINISHED;
    planner->wanted[step] |= !ready;
    return ready;
}

static struct estimate rate_at(const struct planner *planner, const struct metric *metric,
                               double level_db)
{
    const struct results *results = &planner->study->results;
    return results_rate(
        results, metric,
        study_point(planner->study, planner->curve, search_step_at(results, level_db)));
}

/* The metrics with goals, or else the plotted rates. One that is rare even in pure noise, as a
 * false alarm is, has no waterfall, and counts only if `any` says so. */
static void choose_falls(struct planner *planner, bool any)
{
    const struct study *study = planner->study;
    const struct curve *curve = &study->curves[planner->curve];
    const bool has_goals = !isnan(lowest_goal(study, planner->curve));
    const double floor = curve->common->stop.floor;
    planner->fall_count = 0;
    for (size_t m = 0; m < curve->measured_count; m++) {
        const struct metric *metric = curve->measured[m];
        struct fall fall = goals_of(&study->results, metric, planner->curve);
        const struct estimate ceiling = rate_at(planner, metric, SEARCH_LOWEST_DB);
        const bool is_chosen =
            has_goals ? !isnan(fall.end) : any || (metric->plotted && !metric->mean);
        if (!is_chosen || !(any || ceiling.value >= 0.1 || ceiling.low > 2 * fall.end))
            continue;
        fall.end = has_goals || !isnan(floor) ? fmax(fall.end, floor) : usual_end;
        fall.top = ceiling.value * (ceiling.value > 0.98 ? 0.95 : flat_ratio);
        if (fall.highest_goal < ceiling.value)
            fall.top = fmax(fall.top, (fall.highest_goal + ceiling.value) / 2);
        planner->falls[planner->fall_count++] = fall;
    }
}

static bool is_at_top(const struct planner *planner, double level_db)
{
    for (size_t i = 0; i < planner->fall_count; i++)
        if (rate_at(planner, planner->falls[i].metric, level_db).value < planner->falls[i].top)
            return false;
    return true;
}

static bool is_at_end(const struct planner *planner, double level_db)
{
    for (size_t i = 0; i < planner->fall_count; i++) {
        const struct fall *fall = &planner->falls[i];
        const struct estimate rate = rate_at(planner, fall->metric, level_db);
        if (rate.high >= fall->end && rate.value * flat_ratio > fall->floor)
            return false;
    }
    return true;
}

static void look_for_floors(struct planner *planner, struct range range)
{
    for (size_t i = 0; range.last - range.first >= FLAT_SPAN_DB && i < planner->fall_count; i++) {
        struct fall *fall = &planner->falls[i];
        const double before = rate_at(planner, fall->metric, range.last - FLAT_SPAN_DB).value;
        const double rate = rate_at(planner, fall->metric, range.last).value;
        if (before < fall->top && rate >= flat_ratio * before)
            fall->floor = rate;
    }
}

/* Outward from 0 dB, until both ends are passed. False if it must wait for a point. */
static bool widen(struct planner *planner, struct range *range)
{
    while (range->first > SEARCH_LOWEST_DB && !is_at_top(planner, range->first)) {
        range->first -= range->step;
        if (!is_ready(planner, range->first))
            return false;
    }
    look_for_floors(planner, *range);
    while (range->last + range->step <= search_highest_db(&planner->study->results) &&
           !is_at_end(planner, range->last)) {
        range->last += range->step;
        if (!is_ready(planner, range->last))
            return false;
        look_for_floors(planner, *range);
    }
    return true;
}

/* Keeps one point of the plateau, and one beyond the end. */
static void trim(const struct planner *planner, struct range *range)
{
    while (range->first + range->step < range->last &&
           is_at_top(planner, range->first + range->step))
        range->first += range->step;
    while (range->first + range->step < range->last &&
           is_at_end(planner, range->last - range->step))
        range->last -= range->step;
}

static size_t steps_in(struct range range)
{
    return (size_t)((range.last - range.first) / range.step);
}

/* As far as the finished points tell. Steps are powers of two, so all levels are exact. */
static struct range find_range(struct planner *planner)
{
    struct range range = {0, 0, FIRST_STEP_DB};
    const bool has_ceiling = is_ready(planner, SEARCH_LOWEST_DB);
    if (!is_ready(planner, 0) || !has_ceiling)
        return range;
    choose_falls(planner, false);
    if (planner->fall_count == 0)
        choose_falls(planner, true);
    /* A curve that never leaves its plateau has nothing to look at more closely. */
    for (bool ready = widen(planner, &range); ready && !is_at_top(planner, range.last);) {
        trim(planner, &range);
        if (steps_in(range) >= LEAST_STEPS || range.step * FINEST_STEPS_PER_DB <= 1)
            break;
        range.step /= 2;
        for (size_t i = 1; i < steps_in(range); i += 2)
            ready &= is_ready(planner, range.first + (double)i * range.step);
    }
    return range;
}

static void plan_curve_range(struct planner *planner)
{
    struct study *study = planner->study;
    struct results *results = &study->results;
    for (size_t step = 0; step < study_steps(study); step++) {
        planner->wanted[step] = false;
        results->stopped_by[study_point(study, planner->curve, step)] = STOP_UNFINISHED;
    }
    schedule_judge_curve(study, planner->curve);
    const struct range range = find_range(planner);
    for (size_t step = 0; step < study_steps(study); step++) {
        const double level = results->axes[results->noise_axis].numbers[step];
        if (!planner->wanted[step] &&
            (level < range.first || level > range.last || fmod(level, range.step) != 0))
            results->stopped_by[study_point(study, planner->curve, step)] = STOP_SKIPPED;
    }
}

bool waterfall_plan(struct study *study, bool *more, struct error *error)
{
    bool planned = true;
    for (bool grew = true; planned && grew;) {
        struct arena arena = {0};
        struct planner planner = {
            .study = study,
            .falls = ARENA_NEW(&arena, struct fall, study->results.metric_count),
            .wanted = ARENA_NEW(&arena, bool, study_steps(study)),
            .missing = ARENA_NEW(&arena, double, (LEAST_STEPS * study->curve_count))};
        planned = !arena.failed || FAIL_MEMORY(error);
        for (; planned && planner.curve < study->curve_count; planner.curve++)
            plan_curve_range(&planner);
        grew = planner.missing_count > 0;
        if (planned && grew)
            planned = search_add_levels(study, planner.missing, planner.missing_count, error);
        arena_free(&arena);
    }
    *more = !results_complete(&study->results);
    return planned;
}
