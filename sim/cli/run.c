/* `linksim run` as a study: from the scenario and earlier results to the file, table and figure. */
#include <stdlib.h>
#include <string.h>

#include "core/file.h"
#include "core/units.h"
#include "plots/curves.h"
#include "plots/render.h"
#include "results/export.h"
#include "sim/cli/checkpoint.h"
#include "sim/cli/progress.h"
#include "sim/cli/run.h"
#include "sim/cli/signals.h"
#include "sim/engine/resume.h"
#include "sim/engine/sequel.h"
#include "sim/version.h"

static void note(const struct invocation *call, const char *prefix, const char *message)
{
    if (!option_value(&call->options, OPTION_QUIET))
        print_message(prefix, message);
}

static bool check_figure(struct invocation *call, const struct study *study, const char *output)
{
    const struct curve_request request = {1, &study->results, &output};
    struct error cause;
    return curves_check(&request, &cause) ||
           FAIL(&call->error, ERROR_INPUT, "%s; run it without --plot, or sweep less",
                cause.message);
}

static bool open_outputs(struct invocation *call, const char *output, const char *figure,
                         struct save_file *file)
{
    const struct file_use uses[] = {{call->options.operands.items[0], "the scenario itself"},
                                    {output, "the results"},
                                    {figure, "the figure"}};
    const enum save_mode mode =
        option_value(&call->options, OPTION_FRESH) ? SAVE_FRESH : SAVE_CONTINUE;
    return file_check_apart(uses, COUNT_OF(uses), &call->error) &&
           save_open(file, output, mode, LINKSIM_VERSION, &call->arena, &call->error) &&
           (!figure || render_check_path(figure, &call->error));
}

static bool continue_earlier(struct invocation *call, struct study *study, struct save_file *file,
                             struct sequel *sequel)
{
    if (!sequel_begin(sequel, study, file, &call->error))
        return false;
    if (file->has_earlier)
        note(call, "Continuing ", file->path);
    if (file->has_earlier && resume_exceeds_limit(study))
        print_message("warning: more trials than the stop rule allows are kept from ", file->path);
    if (!file->is_claimed && !sequel->same_scenario)
        print_message("warning: the file has all the trials, but keeps its earlier scenario: ",
                      file->refusal.message);
    return true;
}

struct watcher {
    struct progress_display display; /* first, for progress_show_calibration */
    struct checkpoints checkpoints;
    const struct engine_options *engine;
    bool quiet;
};

static void watch(void *context, const struct progress *progress)
{
    struct watcher *watcher = context;
    checkpoints_offer(&watcher->checkpoints, progress->results,
                      engine_interrupted(watcher->engine));
    if (!watcher->quiet)
        progress_show(&watcher->display, progress);
}

static bool simulate(struct invocation *call, struct study *study, struct run_setting *setting,
                     struct checkpoints checkpoints)
{
    struct engine_options engine = setting->engine;
    struct coordinator *ranks =
        setting->coordinator.cluster->size > 1 ? &setting->coordinator : NULL;
    struct watcher watcher = {progress_start(), checkpoints, &engine,
                              option_value(&call->options, OPTION_QUIET) != NULL};
    engine.on_progress = watch;
    engine.on_calibration = watcher.quiet ? NULL : progress_show_calibration;
    engine.context = &watcher;
    catch_signals();
    const bool ran = engine_run_on_ranks(study, &engine, ranks, &call->error);
    progress_finish(&watcher.display);
    if (ranks && !watcher.quiet)
        progress_report_ranks(ranks);
    return ran;
}

static bool read_shard(struct invocation *call, struct shard *shard)
{
    const char *text = option_value(&call->options, OPTION_SHARD);
    *shard = (struct shard){0, 1};
    if (!text)
        return true;
    char *end = NULL;
    const long index = strtol(text, &end, 10);
    const long count = end > text && *end == '/' ? strtol(end + 1, &end, 10) : 0;
    *shard = (struct shard){(int32_t)index, (int32_t)count};
    return (!*end && index >= 0 && index < count && count <= MOST_SHARDS) ||
           FAIL(&call->error, ERROR_INPUT,
                "--shard must be I/N with I from 0 to N - 1 and N up to %d, such as 0/4, not '%s'",
                MOST_SHARDS, text);
}

static bool read_interval(struct invocation *call, double *seconds)
{
    const char *text = option_value(&call->options, OPTION_CHECKPOINT);
    *seconds = NAN;
    return !text || (parse_real(text, seconds) && *seconds > 0) ||
           FAIL(&call->error, ERROR_INPUT,
                "--checkpoint must be a number of seconds above 0, not '%s'", text);
}

/* The shards of a job array must not take each other's file. */
static const char *output_path(struct invocation *call, struct shard shard)
{
    const char *given = option_value(&call->options, OPTION_OUTPUT);
    const char *ending =
        option_value(&call->options, OPTION_SHARD)
            ? arena_printf(&call->arena, ".shard-%d-of-%d.h5", shard.index, shard.count)
            : ".h5";
    if (given || !ending)
        return given;
    return file_with_extension(&call->arena, file_base_name(call->options.operands.items[0]),
                               ending);
}

static bool start_ranks(struct invocation *call, struct run_setting *setting,
                        const struct study *study)
{
    struct coordinator *coordinator = &setting->coordinator;
    if (coordinator->cluster->size == 1)
        return true;
    if (!coordinator_start(coordinator, study, setting->name, &setting->engine, &call->arena,
                           &call->error))
        return false;
    if (coordinator->mixed_rounding)
        print_message("warning: ",
                      "only some ranks have AVX2, so rounding may change a few counts from run to "
                      "run; LINKSIM_ISA=baseline on all of them prevents that");
    return true;
}

static bool draw(struct invocation *call, const struct results *results, const char *output,
                 const char *path)
{
    const struct curve_request request = {1, results, &output, 0, NULL};
    struct error cause;
    const struct figure *figure = curves_figure(&request, &call->arena, &cause);
    if (!figure || !render_figure(figure, path, &cause))
        return FAIL(&call->error, ERROR_RUNTIME,
                    "no figure: %s. The results are saved in %s, and 'linksim plot' draws them",
                    cause.message, output);
    note(call, "Drew ", path);
    return true;
}

bool run_study(struct invocation *call, struct run_setting *setting)
{
    const struct options *options = &call->options;
    const char *figure = option_value(options, OPTION_PLOT);
    struct shard shard;
    double interval_s = 0;
    if (!read_shard(call, &shard) || !read_interval(call, &interval_s))
        return false;
    const char *output = output_path(call, shard);
    if (!output)
        return FAIL_MEMORY(&call->error);
    struct study study;
    const int32_t ranks_here = setting->coordinator.cluster->neighbours;
    if (!load_study(call, STUDY_TO_RUN, &study) ||
        !fit_memory(call, &study, STUDY_TO_RUN, ranks_here, &setting->engine))
        return false;
    const struct warning *printed = study.warnings;
    struct save_file file;
    struct sequel sequel;
    if ((option_value(options, OPTION_SHARD) &&
         !study_make_shard(&study, shard, &call->arena, &call->error)) ||
        (figure && !check_figure(call, &study, output)) ||
        !open_outputs(call, output, figure, &file) ||
        !continue_earlier(call, &study, &file, &sequel) ||
        /* Reading the earlier results has left the process larger. */
        (file.has_earlier &&
         !fit_memory(call, &study, STUDY_TO_RUN, ranks_here, &setting->engine)) ||
        !start_ranks(call, setting, &study))
        return false;

    /* Whatever fails from here on, what was simulated is saved if it can be, and printed. */
    const bool ran = simulate(call, &study, setting, checkpoints_start(&file, interval_s));
    print_warnings(&study, printed); /* of the SNRs that an automatic sweep has come to */
    const bool is_current = !sequel_needs_saving(&sequel, &study, &file);
    const bool saved = is_current || save_and_warn(&file, &study.results, &call->error);
    if (!option_value(options, OPTION_QUIET))
        print_releases(output, file.releases);
    export_table(&study.results, &call->out);
    if (option_value(options, OPTION_ERROR_TRIALS))
        export_error_trials(&study.results, &call->out);
    if (!flush_output(call) || !saved || !ran)
        return false;
    if (!results_complete(&study.results)) {
        print_message("Interrupted; the same command continues from ", output);
        call->status = EXIT_SIGNAL_BASE + atomic_load(setting->engine.interrupt);
        return true;
    }
    note(call, is_current ? "Nothing to add to " : "Saved ", output);
    return (!figure || draw(call, &study.results, output, figure)) &&
           judge_results(call, &study.results);
}
