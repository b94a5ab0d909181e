#include "sim/engine/resume.h"

#include <stdio.h>
#include <string.h>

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

static bool carry_curve(struct study *study, const struct results *earlier, size_t theirs,
                        const char *path, struct error *error)
{
    const struct results *results = &study->results;
    /* Curves may differ in their stop rule alone, so one in the same place has first claim. */
    const bool in_place = theirs < study->curve_count &&
                          strcmp(results->settings[theirs], earlier->settings[theirs]) == 0;
    bool carried = false;
    for (size_t ours = 0; ours < study->curve_count; ours++) {
        if (in_place ? ours != theirs
                     : strcmp(results->settings[ours], earlier->settings[theirs]) != 0)
            continue;
        carried = true;
        for (size_t step = 0; step < results_line_length(earlier, earlier->noise_axis); step++) {
            const size_t our_step = find_step(results, noise_at(earlier, step));
            if (our_step == study_steps(study)) {
                char difference[80];
                snprintf(difference, sizeof difference, "only the file has %.20s %g",
                         noise_name(earlier), noise_at(earlier, step));
                return refuse(path, difference, error);
            }
            carry_point(study, ours, study_point(study, ours, our_step), earlier,
                        results_line_point(earlier, earlier->noise_axis, theirs, step));
        }
    }
    return carried || refuse_curve(study, earlier, theirs, path, error);
}

bool resume_from(struct study *study, const struct results *earlier, const char *path,
                 struct error *error)
{
    if (strcmp(noise_name(earlier), noise_name(&study->results)) != 0) {
        char difference[80];
        snprintf(difference, sizeof difference, "it sweeps %.20s", noise_name(earlier));
        return refuse(path, difference, error);
    }
    for (size_t curve = 0; curve < results_line_count(earlier, earlier->noise_axis); curve++)
        if (!carry_curve(study, earlier, curve, path, error))
            return false;
    return true;
}

bool resume_exceeds_limit(const struct study *study)
{
    for (size_t curve = 0; curve < study->curve_count; curve++)
        for (size_t step = 0; step < study_steps(study); step++)
            if (study->results.trials[study_point(study, curve, step)] >
                stop_rule_limit(&study->curves[curve].common->stop))
                return true;
    return false;
}
