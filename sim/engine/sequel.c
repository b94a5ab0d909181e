#include "sim/engine/sequel.h"

#include <string.h>

#include "core/memory.h"
#include "results/store.h"
#include "sim/engine/resume.h"
#include "sim/engine/schedule.h"
#include "sim/engine/search.h"
#include "sim/engine/waterfall.h"

static double all_trials(const struct results *results)
{
    double sum = 0;
    for (size_t point = 0; point < results->point_count; point++)
        sum += (double)results->trials[point];
    return sum;
}

static bool carry_earlier(struct sequel *sequel, struct study *study, struct save_file *file,
                          struct error *error)
{
    struct arena arena = {0};
    struct results earlier;
    /* resume_from lays out the earlier study once more, for its stop rules. */
    const bool read = save_read_earlier(file, &arena, &earlier, error) &&
                      memory_check(store_results_bytes(earlier.point_count, earlier.metric_count),
                                   file->path, "continuing it", error);
    const bool resumed = read && resume_from(study, &earlier, file->path, error);
    if (read && !resumed && !file->is_claimed)
        *error = file->refusal; /* no advice about a different study would help */
    sequel->same_scenario = resumed && results_complete(&earlier) &&
                            strcmp(earlier.scenario, study->results.scenario) == 0;
    arena_free(&arena);
    return resumed;
}

static bool is_finished(struct study *study)
{
    struct error ignored;
    bool more = false;
    if (study->is_waterfall)
        return waterfall_plan(study, &more, &ignored) && !more;
    if (study->results.planned)
        return search_plan(study, &more, &ignored) && !more;
    for (size_t curve = 0; curve < study->curve_count; curve++)
        schedule_judge_curve(study, curve);
    return results_complete(&study->results);
}

bool sequel_begin(struct sequel *sequel, struct study *study, struct save_file *file,
                  struct error *error)
{
    *sequel = (struct sequel){0};
    if (file->has_earlier && !carry_earlier(sequel, study, file, error))
        return false;
    if (!file->is_claimed && !is_finished(study)) {
        *error = file->refusal;
        return false;
    }
    sequel->trials_before = all_trials(&study->results);
    return true;
}

bool sequel_needs_saving(const struct sequel *sequel, const struct study *study,
                         const struct save_file *file)
{
    return all_trials(&study->results) != sequel->trials_before ||
           (file->is_claimed && !sequel->same_scenario);
}
