/* `linksim run`: from the command line to the library, and back to the table and the figure. */
#include <stdlib.h>

#include "core/file.h"
#include "core/units.h"
#include "plots/curves.h"
#include "plots/render.h"
#include "sim/cli/commands.h"
#include "sim/cli/ranks.h"
#include "sim/cli/signals.h"

static void note(const struct invocation *call, const char *prefix, const char *message)
{
    if (!option_value(&call->options, OPTION_QUIET))
        print_message(prefix, message);
}

static bool check_figure(struct invocation *call, const char *output, const char *figure)
{
    const struct curve_request request = {1, &call->study->study.results, &output,
                                          .settings = call->study->study.plot};
    const struct file_use uses[] = {{scenario_file(call), "the scenario itself"},
                                    {output, "the results"},
                                    {figure, "the figure"}};
    struct error cause;
    if (!curves_check(&request, &cause))
        return FAIL(&call->error, ERROR_INPUT, "%s; run it without --plot, or sweep less",
                    cause.message);
    return file_check_apart(uses, COUNT_OF(uses), &call->error) &&
           render_check_path(figure, &call->error);
}

static bool read_shard(struct invocation *call, struct linksim_run_options *run)
{
    const char *text = option_value(&call->options, OPTION_SHARD);
    if (!text)
        return true;
    char *end = NULL;
    const long index = strtol(text, &end, 10);
    const long count = end > text && *end == '/' ? strtol(end + 1, &end, 10) : 0;
    run->shard_index = (int32_t)index;
    run->shard_count = (int32_t)count;
    return (!*end && index >= 0 && index < count && count <= MOST_SHARDS) ||
           FAIL(&call->error, ERROR_INPUT,
                "--shard must be I/N with I from 0 to N - 1 and N up to %d, such as 0/4, not '%s'",
                MOST_SHARDS, text);
}

static bool read_interval(struct invocation *call, double *seconds)
{
    const char *text = option_value(&call->options, OPTION_CHECKPOINT);
    return !text || (parse_real(text, seconds) && *seconds > 0) ||
           FAIL(&call->error, ERROR_INPUT,
                "--checkpoint must be a number of seconds above 0, not '%s'", text);
}

/* The shards of a job array must not take each other's file. A scenario from standard input has no
 * name to give its results, so they are saved only with -o. */
static bool name_output(struct invocation *call, struct linksim_run_options *run)
{
    run->output = option_value(&call->options, OPTION_OUTPUT);
    if (run->output || !scenario_file(call))
        return run->output || run->shard_count == 0 ||
               FAIL(&call->error, ERROR_INPUT,
                    "a shard of a scenario from standard input needs -o");
    const char *ending = run->shard_count ? arena_printf(&call->arena, ".shard-%d-of-%d.h5",
                                                         run->shard_index, run->shard_count)
                                          : ".h5";
    run->output =
        ending ? file_with_extension(&call->arena, file_base_name(scenario_file(call)), ending)
               : NULL;
    return run->output || FAIL_MEMORY(&call->error);
}

static bool draw(struct invocation *call, const char *output, const char *path)
{
    struct linksim_error cause;
    if (linksim_plot(linksim_results_of(call->study), path, NULL, &cause)) {
        note(call, "Drew ", path);
        return true;
    }
    return output
               ? FAIL(&call->error, ERROR_RUNTIME,
                      "no figure: %s. The results are saved in %s, and 'linksim plot' draws them",
                      cause.message, output)
               : FAIL(&call->error, ERROR_RUNTIME, "no figure: %s", cause.message);
}

static bool print_outcome(struct invocation *call, struct linksim_results *results)
{
    if (option_value(&call->options, OPTION_JSON))
        return print_results(call, results, LINKSIM_JSON) && flush_output(call);
    return print_results(call, results, table_format(call)) &&
           (!option_value(&call->options, OPTION_ERROR_TRIALS) ||
            print_results(call, results, LINKSIM_ERROR_TRIALS)) &&
           flush_output(call);
}

static bool simulate(struct invocation *call, const struct linksim_run_options *run,
                     struct ranks *ranks, struct linksim_error *error)
{
    const bool is_alone = ranks->cluster.size == 1;
    catch_signals(&call->study->interrupt);
    const bool ran =
        is_alone ? linksim_run(call->study, run, error)
                 : api_run_on_ranks(call->study, run, &ranks->coordinator, ranks->run_name, error);
    release_signals();
    progress_finish(&call->display);
    if (!is_alone && linksim_results_of(call->study) && !option_value(&call->options, OPTION_QUIET))
        progress_report_ranks(&ranks->coordinator);
    return ran;
}

/* On rank 0, or alone. */
static bool run_study(struct invocation *call, struct linksim_run_options *run, struct ranks *ranks)
{
    const char *figure = option_value(&call->options, OPTION_PLOT);
    if (!read_shard(call, run) || !read_interval(call, &run->checkpoint_s) ||
        !name_output(call, run) || !load_study(call, false) ||
        (figure && !check_figure(call, run->output, figure)))
        return false;
    struct linksim_error error;
    const bool ran = simulate(call, run, ranks, &error);

    /* Whatever has failed, what was simulated is printed. */
    struct linksim_results *results = linksim_results_of(call->study);
    if (results && !print_outcome(call, results))
        return false;
    if (!ran || !results)
        return pass_on(call, &error);
    if (!linksim_is_complete(results)) {
        print_message(run->output ? "Interrupted; the same command continues from " : "Interrupted",
                      run->output ? run->output : "");
        call->status = EXIT_SIGNAL_BASE + atomic_load(&call->study->interrupt);
        return true;
    }
    if (run->output)
        note(call, call->study->was_saved ? "Saved " : "Nothing to add to ", run->output);
    else
        note(call, "Nothing is saved, since the scenario has no name; give -o for that", "");
    return (!figure || draw(call, run->output, figure)) && judge_results(call, results->results);
}

bool command_run(struct invocation *call)
{
    struct linksim_run_options run = {LINKSIM_INTERFACE,
                                      .fresh = option_value(&call->options, OPTION_FRESH) != NULL};
    struct ranks ranks;
    if (!check_table_options(call) || !read_threads(call, &run.threads) ||
        !ranks_join(call, run.threads, &ranks))
        return false;
    const bool done = ranks.cluster.rank > 0 || run_study(call, &run, &ranks);
    ranks_leave(&ranks);
    return done;
}
