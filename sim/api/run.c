/* A run: from the earlier results, through checkpoints, to the saved file. */
#include <math.h>

#include "core/clock.h"
#include "core/file.h"
#include "results/releases.h"
#include "sim/api/handles.h"
#include "sim/engine/resume.h"
#include "sim/engine/sequel.h"
#include "sim/version.h"

struct run {
    struct linksim_study *study;
    const struct linksim_run_options *options;
    struct engine_options engine;
    void (*tell_calibration)(void *study, double fraction);

    /* With an output. */
    struct save_file file;
    struct sequel sequel;
    double started_s, next_save_s;
    bool saved_for_interrupt, warned_of_saving;
};

static bool save(struct run *run, const struct results *results, struct error *error)
{
    const bool saved = save_results(&run->file, results, error);
    if (*run->file.warning)
        api_tell(run->study, true, "warning: %s", run->file.warning);
    return saved;
}

/* Saves if that is due, or if an interruption has just come. A failure only draws a warning: the
 * run goes on, and the next save may find room. */
static void offer_checkpoint(struct run *run, const struct results *results)
{
    const double before = clock_seconds();
    const bool interrupted = engine_interrupted(&run->engine);
    if (before < run->next_save_s && (!interrupted || run->saved_for_interrupt))
        return;
    run->saved_for_interrupt = interrupted;
    const locale_t host = api_enter(); /* this may be one of the engine's threads */
    struct error error;
    const bool saved = save(run, results, &error);
    if (!api_leave(host, saved, &error, NULL) && !run->warned_of_saving)
        api_tell(run->study, true, "warning: the run goes on without a checkpoint: %s",
                 error.message);
    run->warned_of_saving = !saved;

    /* Unless the user asks for more, saving takes at most a fiftieth of the time. */
    const double now = clock_seconds();
    const double usual = fmax(fmin(fmax((now - run->started_s) / 2, 1), 30), 50 * (now - before));
    run->next_save_s = now + (run->options->checkpoint_s > 0 ? run->options->checkpoint_s : usual);
}

static void watch(void *context, const struct progress *progress)
{
    struct run *run = context;
    const struct linksim_scenario *listener = &run->study->listener;
    if (run->options->output)
        offer_checkpoint(run, progress->results);
    if (listener->on_progress)
        listener->on_progress(listener->context,
                              &(struct linksim_progress){progress->fraction, progress->trials,
                                                         progress->curve, progress->curve_count});
}

static void watch_calibration(void *context, double fraction)
{
    const struct run *run = context;
    run->tell_calibration(run->study, fraction);
}

static bool continue_earlier(struct run *run, struct arena *arena, struct error *error)
{
    struct study *study = &run->study->study;
    struct save_file *file = &run->file;
    const struct file_use uses[] = {
        {run->study->listener.text ? NULL : study->source.name, "the scenario itself"},
        {run->options->output, "the results"}};
    if (!file_check_apart(uses, 2, error) ||
        !save_open(file, run->options->output, run->options->fresh ? SAVE_FRESH : SAVE_CONTINUE,
                   LINKSIM_VERSION, arena, error) ||
        !sequel_begin(&run->sequel, study, file, error))
        return false;
    if (file->has_earlier)
        api_tell(run->study, false, "Continuing %s", file->path);
    if (file->has_earlier && resume_exceeds_limit(study))
        api_tell(run->study, true,
                 "warning: more trials than the stop rule allows are kept from %s", file->path);
    if (!file->is_claimed && !run->sequel.same_scenario)
        api_tell(run->study, true,
                 "warning: the file has all the trials, but keeps its earlier scenario: %s",
                 file->refusal.message);
    return true;
}

static bool check_options(const struct linksim_study *study,
                          const struct linksim_run_options *options, struct error *error)
{
    if (!api_check_interface(options->interface, "struct linksim_run_options", error))
        return false;
    if (study->listener.only_inspect || study->has_run)
        return FAIL(error, ERROR_INPUT, "this study %s; load it again to run it",
                    study->has_run ? "has been run" : "was loaded only to be inspected");
    const bool whole = options->shard_count == 0 && options->shard_index == 0;
    return whole ||
           (options->shard_index >= 0 && options->shard_index < options->shard_count &&
            options->shard_count <= MOST_SHARDS) ||
           FAIL(error, ERROR_INPUT,
                "a shard must be I of N, with I from 0 to N - 1 and N up to %d, not %d of %d",
                MOST_SHARDS, options->shard_index, options->shard_count);
}

static bool prepare(struct run *run, int32_t processes, struct arena *arena, struct error *error)
{
    struct linksim_study *study = run->study;
    const struct linksim_run_options *options = run->options;
    if (!check_options(study, options, error) ||
        !api_choose_machine(study, options->threads, processes, &run->engine, error))
        return false;
    study->has_run = true;
    const struct shard shard = {options->shard_index, options->shard_count};
    if ((shard.count > 0 && !study_make_shard(&study->study, shard, &study->arena, error)) ||
        (options->output && !continue_earlier(run, arena, error)) ||
        /* Reading the earlier results has left the process larger. */
        (run->file.has_earlier &&
         !api_choose_machine(study, options->threads, processes, &run->engine, error)))
        return false;
    run->tell_calibration = run->engine.on_calibration;
    run->engine.on_calibration = watch_calibration;
    run->engine.on_progress = watch;
    run->engine.context = run;
    return true;
}

static bool start_ranks(const struct run *run, struct coordinator *coordinator,
                        const char *run_name, struct error *error)
{
    coordinator->interrupt = &run->study->interrupt;
    if (!coordinator_start(coordinator, &run->study->study, run_name, &run->engine,
                           &run->study->arena, error))
        return false;
    if (coordinator->mixed_rounding)
        api_tell(run->study, true,
                 "warning: only some ranks have AVX2, so rounding may change a few counts from run "
                 "to run; LINKSIM_ISA=baseline on all of them prevents that");
    return true;
}

/* Whatever fails here, what was simulated is saved if it can be. */
static bool simulate(struct run *run, struct coordinator *coordinator, struct error *error)
{
    struct linksim_study *own = run->study;
    const char *output = run->options->output;
    run->started_s = clock_seconds();
    run->next_save_s =
        run->started_s + (run->options->checkpoint_s > 0 ? run->options->checkpoint_s : 1);
    const bool ran = engine_run_on_ranks(&own->study, &run->engine, coordinator, error);
    const char *name = output ? arena_copy_text(&own->arena, output) : NULL;
    own->results.results = &own->study.results;
    own->results.name = name ? name : own->study.source.name;
    api_tell_warnings(own); /* of the SNRs that an automatic sweep has come to */
    if (!output)
        return ran;
    own->was_saved = sequel_needs_saving(&run->sequel, &own->study, &run->file);
    const bool saved = !own->was_saved || save(run, &own->study.results, error);
    struct text note = {0};
    if (releases_describe(run->file.releases, output, &note))
        api_tell(own, false, "note: %s", text_string(&note));
    text_free(&note);
    return saved && ran;
}

bool api_run_on_ranks(struct linksim_study *study, const struct linksim_run_options *options,
                      struct coordinator *coordinator, const char *run_name,
                      struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct run run = {study, options};
    struct arena arena = {0}; /* holds the lock on the file */
    struct error cause;
    const bool done =
        prepare(&run, coordinator ? coordinator->cluster->neighbours : 1, &arena, &cause) &&
        (!coordinator || start_ranks(&run, coordinator, run_name, &cause)) &&
        simulate(&run, coordinator, &cause);
    arena_free(&arena);
    return api_leave(host, done, &cause, error);
}

bool linksim_run(struct linksim_study *study, const struct linksim_run_options *options,
                 struct linksim_error *error)
{
    return api_run_on_ranks(study, options, NULL, NULL, error);
}
