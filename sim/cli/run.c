#include <signal.h>
#include <string.h>

#include "core/file.h"
#include "plots/curves.h"
#include "plots/render.h"
#include "results/export.h"
#include "results/requirement.h"
#include "results/store.h"
#include "sim/cli/commands.h"
#include "sim/cli/progress.h"
#include "sim/engine/resume.h"

static atomic_int caught_signal;

static void remember_signal(int number)
{
    atomic_store(&caught_signal, number);
}

/* Every such signal only asks for the stop: `timeout` and batch systems send it more than once. */
static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = remember_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

static void note(const struct invocation *call, const char *prefix, const char *message)
{
    if (!option_value(&call->options, OPTION_QUIET))
        print_message(prefix, message);
}

static bool check_paths(struct invocation *call, const char *output, const char *figure)
{
    const char *scenario = call->options.operands.items[0];
    if (file_is_same(output, scenario) || (figure && file_is_same(figure, scenario)))
        return FAIL(&call->error, ERROR_INPUT, "%s: that is the scenario itself; name another file",
                    scenario);
    if (figure && (strcmp(figure, output) == 0 || file_is_same(figure, output)))
        return FAIL(&call->error, ERROR_INPUT, "%s: the results and the figure need two names",
                    output);
    return file_check_writable(output, &call->error) &&
           (!figure || render_check_path(figure, &call->error));
}

static bool continue_earlier(struct invocation *call, struct study *study, const char *output)
{
    if (option_value(&call->options, OPTION_FRESH) || !file_exists(output))
        return true;
    struct arena arena = {0};
    struct results earlier;
    struct error cause;
    const bool resumed =
        store_read(output, &arena, &earlier, &cause)
            ? resume_from(study, &earlier, output, &call->error)
            : FAIL(&call->error, cause.kind,
                   "%s; choose another file with -o, or replace it with --fresh", cause.message);
    arena_free(&arena);
    if (resumed)
        note(call, "Continuing ", output);
    if (resumed && resume_exceeds_limit(study))
        print_message("warning: more trials than the stop rule allows are kept from ", output);
    return resumed;
}

static bool simulate(struct invocation *call, struct study *study, struct engine_options *engine)
{
    struct progress_display display = progress_start();
    engine->interrupt = &caught_signal;
    if (!option_value(&call->options, OPTION_QUIET)) {
        engine->on_progress = progress_show;
        engine->on_calibration = progress_show_calibration;
    }
    engine->context = &display;
    catch_signals();
    const bool ran = engine_run(study, engine, &call->error);
    progress_finish(&display);
    return ran;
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

bool command_run(struct invocation *call)
{
    const struct options *options = &call->options;
    const char *figure = option_value(options, OPTION_PLOT);
    const char *output = option_value(options, OPTION_OUTPUT);
    if (!output)
        output =
            file_with_extension(&call->arena, file_base_name(options->operands.items[0]), ".h5");
    if (!output)
        return FAIL_MEMORY(&call->error);
    struct study study;
    struct engine_options engine;
    if (!choose_machine(call, &engine) || !load_study(call, STUDY_TO_RUN, &study) ||
        !check_paths(call, output, figure) || !continue_earlier(call, &study, output))
        return false;

    /* Whatever fails from here on, what was simulated is saved if it can be, and printed. */
    const bool ran = simulate(call, &study, &engine);
    const bool saved = store_write(&study.results, output, &call->error);
    export_table(&study.results, &call->out);
    if (option_value(options, OPTION_ERROR_TRIALS))
        export_error_trials(&study.results, &call->out);
    if (!flush_output(call) || !saved || !ran)
        return false;
    if (!results_complete(&study.results)) {
        print_message("Interrupted; the same command continues from ", output);
        call->status = EXIT_SIGNAL_BASE + atomic_load(&caught_signal);
        return true;
    }
    note(call, "Saved ", output);
    if (figure && !draw(call, &study.results, output, figure))
        return false;
    const size_t failed = requirements_failed(&study.results);
    return failed == 0 || FAIL(&call->error, ERROR_RUNTIME, "%zu of %zu requirements failed",
                               failed, study.results.requirement_count);
}
