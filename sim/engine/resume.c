#include "sim/engine/resume.h"

#include <stdio.h>
#include <string.h>

#include "core/units.h"
#include "results/own_receivers.h"
#include "sim/engine/search.h"
#include "sim/scenario/rounded.h"

static const char *noise_name(const struct results *results)
{
    return results->noise_axis == NO_AXIS ? "no SNR" : results->axes[results->noise_axis].name;
}

static double noise_at(const struct results *results, size_t step)
{
    return results->noise_axis == NO_AXIS ? 0 : results->axes[results->noise_axis].numbers[step];
}

/* The step with the same noise level; the length of the axis if there is none. */
static size_t find_step(const struct results *results, double level)
{
    size_t step = 0;
    while (step < results_line_length(results, results->noise_axis) &&
           noise_at(results, step) != level)
        step++;
    return step;
}

static void carry_point(struct study *study, size_t curve, size_t point,
                        const struct results *earlier, size_t from)
{
    struct results *results = &study->results;
    const struct curve *own = &study->curves[curve];
    if (results->planned)
        results->planned[point] = MAX(results->planned[point], earlier->trials[from]);
    if (earlier->trials[from] <= results->trials[point])
        return;
    /* A metric that the earlier program did not count: the point must start again. */
    for (size_t m = 0; m < own->facts.metric_count; m++)
        if (own->metrics[m] && !results_metric(earlier, own->metrics[m]->name))
            return;
    results->trials[point] = earlier->trials[from];
    for (size_t m = 0; m < own->facts.metric_count; m++)
        if (own->metrics[m])
            own->metrics[m]->tallies[point] =
                results_metric(earlier, own->metrics[m]->name)->tallies[from];
    for (size_t i = 0; i < results->parameter_count; i++)
        for (size_t j = 0; j < earlier->parameter_count; j++)
            if (strcmp(results->parameters[i].name, earlier->parameters[j].name) == 0)
                results->parameters[i].values[point] = earlier->parameters[j].values[from];
}

static bool has_line(const char *lines, const char *wanted, size_t length)
{
    for (; *lines; lines += strcspn(lines, "\n"), lines += *lines != '\0')
        if (strcspn(lines, "\n") == length && strncmp(lines, wanted, length) == 0)
            return true;
    return false;
}

/* Writes the first line of `text` that `other` lacks. */
static bool find_own_line(const char *text, const char *other, const char *whose, char *out,
                          size_t size)
{
    for (size_t length = 0; *text; text += length + (text[length] != '\0')) {
        length = strcspn(text, "\n");
        if (!has_line(other, text, length)) {
            snprintf(out, size, "only %s has '%.*s'", whose, (int)length, text);
            return true;
        }
    }
    return false;
}

static bool refuse(const char *path, const char *difference, struct error *error)
{
    return FAIL(error, ERROR_INPUT,
                "%s holds a different study (%s); choose another file with -o, or replace it with "
                "--fresh",
                path, difference);
}

static bool refuse_curve(const struct study *study, const struct results *earlier, size_t curve,
                         const char *path, struct error *error)
{
    char difference[200] = "it has more curves";
    const char *theirs = earlier->settings[curve];
    const char *ours = curve < study->curve_count ? study->results.settings[curve] : theirs;
    if (!find_own_line(theirs, ours, "the file", difference, sizeof difference))
        find_own_line(ours, theirs, "the scenario", difference, sizeof difference);
    return refuse(path, difference, error);
}

/* Twins are curves that differ in their stop rule at most. They count the same trials, but one
 * must not take over more of them than its own rule would have run. */
struct carrier {
    struct study *study;
    const struct results *earlier;
    const struct curve *earlier_curves; /* for their stop rules; NULL if those are unknown */
    size_t *steps;                      /* [earlier step]: the study's */
    bool *continues;                    /* [curve]: it has an earlier twin with the same rule */
    bool *claimed;                      /* [earlier curve]: it is such a twin */
    const struct metric **watched;      /* room for all of the study's metrics */
    const char *path;
    struct error *error;
};

static bool are_twins(const struct carrier *carrier, size_t ours, size_t theirs)
{
    return strcmp(carrier->study->results.settings[ours], carrier->earlier->settings[theirs]) == 0;
}

static const struct stop_rule *rule_of(const struct curve *curves, size_t curve)
{
    return &curves[curve].common->stop;
}

/* Whether the curve's own rule would have run as many trials as the earlier point has. */
static bool is_on_the_way(const struct carrier *carrier, size_t ours, size_t from)
{
    const struct curve *curve = &carrier->study->curves[ours];
    for (size_t i = 0; i < curve->watched_count; i++) {
        carrier->watched[i] = results_metric(carrier->earlier, curve->watched[i]->name);
        if (!carrier->watched[i])
            return false;
    }
    const struct stop_rule share =
        stop_rule_share(&curve->common->stop, carrier->earlier->shard, curve->facts.block_trials);
    const enum stop_reason reason =
        stop_rule_judge(&share, carrier->earlier, carrier->watched, curve->watched_count, from)
            .reason;
    return carrier->earlier->trials[from] <= stop_rule_limit(&share) &&
           (reason == STOP_UNFINISHED || reason == STOP_TRIALS || reason == STOP_MAX_TRIALS);
}

static bool has_own_receiver_without_trials(const struct results *results, size_t curve)
{
    for (size_t step = 0; step < results_line_length(results, results->noise_axis); step++)
        if (results->trials[results_line_point(results, results->noise_axis, curve, step)] > 0)
            return false;
    return own_receiver_in(results->settings[curve]) != NULL;
}

static bool carry_curve(const struct carrier *carrier, size_t theirs)
{
    struct study *study = carrier->study;
    const struct results *earlier = carrier->earlier;
    bool has_twin = false;
    for (size_t ours = 0; ours < study->curve_count; ours++) {
        if (!are_twins(carrier, ours, theirs))
            continue;
        has_twin = true;
        if (earlier->block_trials && study->results.shard.count > 1 &&
            earlier->block_trials[results_line_point(earlier, earlier->noise_axis, theirs, 0)] !=
                study->curves[ours].facts.block_trials)
            return refuse(carrier->path, "another version dealt its trials", carrier->error);
        const bool same_rule =
            carrier->earlier_curves && stop_rules_equal(rule_of(study->curves, ours),
                                                        rule_of(carrier->earlier_curves, theirs));
        carrier->continues[ours] |= same_rule;
        carrier->claimed[theirs] |= same_rule;
        for (size_t step = 0; step < results_line_length(earlier, earlier->noise_axis); step++) {
            const size_t from = results_line_point(earlier, earlier->noise_axis, theirs, step);
            const size_t point = study_point(study, ours, carrier->steps[step]);
            if (same_rule && study->results.planned && earlier->planned)
                study->results.planned[point] = earlier->planned[from];
            if (same_rule || (!study->results.planned && is_on_the_way(carrier, ours, from)))
                carry_point(study, ours, point, earlier, from);
        }
    }
    /* As after a receiver that failed at once, and has been mended. */
    const bool is_idle = !has_twin && has_own_receiver_without_trials(earlier, theirs);
    carrier->claimed[theirs] |= is_idle;
    return has_twin || is_idle ||
           refuse_curve(study, earlier, theirs, carrier->path, carrier->error);
}

static bool asks_for_more(const struct stop_rule *a, const struct stop_rule *b)
{
    if (stop_rule_limit(a) != stop_rule_limit(b))
        return stop_rule_limit(a) > stop_rule_limit(b);
    return a->min_errors > b->min_errors || a->relative_error < b->relative_error ||
           a->snr_tolerance_db < b->snr_tolerance_db;
}

/* Trials that no rule asks for any longer are kept by the most demanding of the changed twins. */
static bool keep_surplus(const struct carrier *carrier, size_t theirs, size_t step)
{
    struct study *study = carrier->study;
    const struct results *earlier = carrier->earlier;
    const size_t from = results_line_point(earlier, earlier->noise_axis, theirs, step);
    const struct stop_rule *keeper = NULL;
    for (size_t ours = 0; ours < study->curve_count; ours++) {
        if (!are_twins(carrier, ours, theirs))
            continue;
        if (study->results.trials[study_point(study, ours, carrier->steps[step])] >=
            earlier->trials[from])
            return true;
        const struct stop_rule *rule = rule_of(study->curves, ours);
        if (!carrier->continues[ours] && (!keeper || asks_for_more(rule, keeper)))
            keeper = rule;
    }
    if (!keeper)
        return refuse(carrier->path, "it has a further curve with a longer stop rule",
                      carrier->error);
    for (size_t ours = 0; ours < study->curve_count; ours++)
        if (are_twins(carrier, ours, theirs) &&
            stop_rules_equal(rule_of(study->curves, ours), keeper))
            carry_point(study, ours, study_point(study, ours, carrier->steps[step]), earlier, from);
    return true;
}

static bool match_steps(const struct carrier *carrier)
{
    const struct results *earlier = carrier->earlier;
    char difference[80];
    if (strcmp(noise_name(earlier), noise_name(&carrier->study->results)) != 0) {
        snprintf(difference, sizeof difference, "it sweeps %.20s", noise_name(earlier));
        return refuse(carrier->path, difference, carrier->error);
    }
    for (size_t step = 0; step < results_line_length(earlier, earlier->noise_axis); step++) {
        carrier->steps[step] = find_step(&carrier->study->results, noise_at(earlier, step));
        if (carrier->steps[step] == study_steps(carrier->study)) {
            snprintf(difference, sizeof difference, "only the file has %.20s %g",
                     noise_name(earlier), noise_at(earlier, step));
            return refuse(carrier->path, difference, carrier->error);
        }
    }
    return true;
}

/* The file holds the stop rules only as part of its scenario. */
static const struct curve *curves_of(const struct results *earlier,
                                     const struct receiver *const *receivers, struct arena *arena)
{
    const struct scenario_source source = {
        "", earlier->scenario_resolved, strlen(earlier->scenario_resolved), .receivers = receivers};
    struct study study;
    struct error ignored;
    return study_load(&source, STUDY_TO_INSPECT, arena, &study, &ignored) &&
                   study.curve_count == results_line_count(earlier, earlier->noise_axis)
               ? study.curves
               : NULL;
}

static bool check_shard(struct shard ours, struct shard theirs, const char *path,
                        struct error *error)
{
    if (theirs.index == SHARDS_MERGED)
        return FAIL(error, ERROR_INPUT,
                    "%s was merged from shards that stopped at different trials, so it cannot be "
                    "continued; continue the shards and merge them again",
                    path);
    char difference[80];
    snprintf(difference, sizeof difference, "it is shard %d/%d", theirs.index, theirs.count);
    return (ours.index == theirs.index && ours.count == theirs.count) ||
           refuse(path, theirs.count > 1 ? difference : "it is a whole run, not a shard", error);
}

static bool carry_study(struct study *study, const struct results *earlier, const char *path,
                        struct error *error)
{
    const size_t curves = results_line_count(earlier, earlier->noise_axis);
    const size_t steps = results_line_length(earlier, earlier->noise_axis);
    if (!check_shard(study->results.shard, earlier->shard, path, error))
        return false;
    if ((study->results.planned || study->is_waterfall) && earlier->noise_axis != NO_AXIS &&
        !search_add_levels(study, earlier->axes[earlier->noise_axis].numbers, steps, error))
        return false;
    struct arena arena = {0};
    const struct carrier carrier = {
        .study = study,
        .earlier = earlier,
        .earlier_curves = curves_of(earlier, study->source.receivers, &arena),
        .steps = ARENA_NEW(&arena, size_t, steps),
        .continues = ARENA_NEW(&arena, bool, study->curve_count),
        .claimed = ARENA_NEW(&arena, bool, curves),
        .watched = ARENA_NEW(&arena, const struct metric *, study->results.metric_count),
        .path = path,
        .error = error,
    };
    bool resumed = (!arena.failed || FAIL_MEMORY(error)) && match_steps(&carrier);
    for (size_t curve = 0; resumed && curve < curves; curve++)
        resumed = carry_curve(&carrier, curve);
    for (size_t curve = 0; resumed && curve < curves; curve++)
        for (size_t step = 0; resumed && !carrier.claimed[curve] && step < steps; step++)
            resumed = keep_surplus(&carrier, curve, step);
    arena_free(&arena);
    return resumed;
}

/* Makes *study the same scenario with rounded numbers, if that is what the file holds. */
static bool carry_rounded(struct study *study, const struct results *earlier, const char *path)
{
    struct scenario_source source = study->source;
    source.rounded = true;
    struct arena arena = {0};
    struct study rounded;
    struct error ignored;
    const bool carried = study_load(&source, STUDY_TO_RUN, &arena, &rounded, &ignored) &&
                         (!study->results.block_trials ||
                          study_make_shard(&rounded, study->results.shard, &arena, &ignored)) &&
                         carry_study(&rounded, earlier, path, &ignored);
    if (carried) {
        study_replace(study, &rounded, &arena);
        study->source.rounded = true;
    }
    arena_free(&arena);
    return carried;
}

bool resume_from(struct study *study, const struct results *earlier, const char *path,
                 struct error *error)
{
    struct error cause;
    if (carry_study(study, earlier, path, &cause) ||
        (results_may_be_rounded(earlier) && carry_rounded(study, earlier, path)))
        return true;
    *error = cause;
    return false;
}

bool resume_exceeds_limit(const struct study *study)
{
    for (size_t curve = 0; curve < study->curve_count; curve++)
        for (size_t step = 0; step < study_steps(study); step++)
            if (study->results.trials[study_point(study, curve, step)] >
                shard_share(study->results.shard, study->curves[curve].facts.block_trials,
                            stop_rule_limit(&study->curves[curve].common->stop)))
                return true;
    return false;
}
