#include "sim/api/trials.h"

#include <stdlib.h>

#include "core/units.h"

enum { MOST_ARRAYS = 63 };

static bool is_listed(const char *const *names, const char *name)
{
    for (; *names; names++)
        if (strcmp(*names, name) == 0)
            return true;
    return false;
}

static bool is_wanted(const struct array_info *info, const void *names)
{
    static const char *const unusual[] = {"signal", "noise", NULL};
    return info->group != ARRAY_ANSWER &&
           (names ? is_listed(names, info->name) : !is_listed(unusual, info->name));
}

static bool is_input(const struct array_info *info, const void *context)
{
    (void)context;
    return info->group != ARRAY_ANSWER;
}

static bool check_names(const struct cut_view *view, const char *const *names, struct error *error)
{
    struct arena arena = {.counting = true};
    struct trial_arrays all;
    const char *known[MOST_ARRAYS + 1] = {0};
    const bool listed = cut_allocate(view->cut, view->plan, is_input, NULL, &all, &arena);
    for (size_t i = 0; listed && i < MIN(all.array_count, MOST_ARRAYS); i++)
        known[i] = all.arrays[i].info->name;
    arena_free(&arena);
    if (!listed)
        return FAIL_MEMORY(error);
    const char *const *unknown = names;
    while (*unknown && is_listed(known, *unknown))
        unknown++;
    if (*names && !*unknown)
        return true;
    struct text choices = {0};
    text_append_choices(&choices, known);
    error_record(error, ERROR_INPUT, "these trials have no array '%.80s'; choose among %s",
                 *unknown ? *unknown : "", text_string(&choices));
    text_free(&choices);
    return false;
}

/* Chooses the point, and its SNR. */
static bool place(struct linksim_trials *trials, const struct linksim_selection *selection,
                  size_t *curve, struct error *error)
{
    const struct study *study = &trials->study->study;
    const struct results *results = &study->results;
    size_t step = 0;
    double level = NAN;
    if (!api_choose_point(results, selection->variant, selection->at, curve, &step, &level, error))
        return false;
    const double *snr_db = study->curves[*curve].snr_db;
    const bool swept = results->noise_axis != NO_AXIS;
    /* Eb/N0 and the SNR differ by a constant. */
    const double offset = swept ? snr_db[0] - results->axes[results->noise_axis].numbers[0] : 0;
    trials->curve_index = *curve;
    trials->layout.snr_db = isnan(level) ? snr_db[0] : level + offset;
    if (isnan(level) && (!swept || results->planned || study->is_waterfall))
        api_tell(trials->study, true,
                 "warning: the scenario names no SNR, and none was chosen, so snr_db is %g",
                 trials->layout.snr_db);
    return true;
}

static bool lay_out(struct linksim_trials *trials, const char *const *names, struct error *error)
{
    const struct cut_view view =
        trials->curve.kernel->arrive(trials->curve.plan, trials->workspace, 0);
    if (!view.cut)
        return FAIL(error, ERROR_INPUT, "these settings send nothing over the air");
    if (names && !check_names(&view, names, error))
        return false;
    if (!cut_allocate(view.cut, view.plan, is_wanted, names, &trials->held, &trials->arena))
        return FAIL_MEMORY(error);
    struct linksim_array *arrays =
        ARENA_NEW(&trials->arena, struct linksim_array, trials->held.array_count);
    for (size_t i = 0; arrays && i < trials->held.array_count; i++)
        arrays[i] = api_describe_array(&trials->held.arrays[i]);
    trials->layout.noise_variance = db_to_power(-trials->layout.snr_db);
    trials->layout.array_count = trials->held.array_count;
    trials->layout.arrays = arrays;
    return arrays || FAIL_MEMORY(error);
}

static bool open_trials(struct linksim_trials *trials, const struct linksim_selection *selection,
                        struct error *error)
{
    const struct study *study = &trials->study->study;
    struct curve_task task = {0, 1, &trials->layout.snr_db};
    struct engine_options options;
    if (!api_check_interface(selection->interface, "struct linksim_selection", error) ||
        !place(trials, selection, &task.curve, error) ||
        !api_choose_machine(trials->study, 0, 1, &options, error) ||
        !plan_curve(study, task, &options, &trials->arena, &trials->curve, error))
        return false;
    if (engine_interrupted(&options))
        return FAIL(error, ERROR_RUNTIME, "interrupted before the first trial");
    if (study->curves[task.curve].facts.weighted)
        api_tell(trials->study, true,
                 "warning: these trials are drawn without the bias of sampling: importance");
    trials->workspace = trials->curve.kernel->create_workspace(trials->curve.plan, &trials->arena);
    return trials->workspace ? lay_out(trials, selection->arrays, error) : FAIL_MEMORY(error);
}

struct linksim_trials *linksim_trials_open(struct linksim_study *study,
                                           const struct linksim_selection *selection,
                                           struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct error cause;
    struct linksim_trials *trials = calloc(1, sizeof *trials);
    if (trials)
        trials->study = study;
    if (api_leave(host, trials ? open_trials(trials, selection, &cause) : FAIL_MEMORY(&cause),
                  &cause, error))
        return trials;
    linksim_trials_close(trials);
    return NULL;
}

void linksim_trials_close(struct linksim_trials *trials)
{
    if (trials)
        arena_free(&trials->arena);
    free(trials);
}

const struct linksim_layout *linksim_trials_layout(const struct linksim_trials *trials)
{
    return &trials->layout;
}

bool trials_check_range(uint64_t first, uint64_t count, struct error *error)
{
    const uint64_t most = 1000000000000000; /* as for a stop rule */
    return (first <= most && count <= most - first) ||
           FAIL(error, ERROR_INPUT, "trials are numbered from 0 to 1e15");
}

bool trials_read(struct linksim_trials *trials, uint64_t first, size_t count, void *const *data,
                 struct error *error)
{
    const size_t together = trials->held.count;
    for (size_t done = 0; done < count;) {
        const size_t skipped = (first + done) % together;
        const size_t some = MIN(together - skipped, count - done);
        if (!trials->is_held || trials->held_from != first + done - skipped) {
            trials->held_from = first + done - skipped;
            trials->is_held = true;
            const struct cut_view view = trials->curve.kernel->arrive(
                trials->curve.plan, trials->workspace, trials->held_from);
            cut_fill(&view, &trials->held);
        }
        if (!plan_is_sound(&trials->curve, error))
            return false;
        if (setup_abandoned(trials->curve.setup))
            return FAIL(error, ERROR_RUNTIME, "the study has been cancelled");
        for (size_t i = 0; i < trials->layout.array_count; i++) {
            const size_t bytes = trials->layout.arrays[i].bytes;
            memcpy((char *)data[i] + done * bytes, array_data(&trials->held.arrays[i], skipped),
                   some * bytes);
        }
        done += some;
    }
    return true;
}

bool linksim_trials_read(struct linksim_trials *trials, uint64_t first, size_t count,
                         void *const *data, struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct error cause;
    return api_leave(host,
                     trials_check_range(first, count, &cause) &&
                         trials_read(trials, first, count, data, &cause),
                     &cause, error);
}
