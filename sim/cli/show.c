/* The `show` command, and what others print of results too. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/units.h"
#include "results/export.h"
#include "results/releases.h"
#include "results/required.h"
#include "results/requirement.h"
#include "sim/cli/commands.h"
#include "sim/scenario/plot_keys.h"

void print_releases(const char *path, struct releases releases)
{
    struct text note = {0};
    if (releases_describe(releases, path, &note))
        print_message("note: ", text_string(&note));
    text_free(&note);
}

bool check_table_options(struct invocation *call)
{
    static const enum option_id others[] = {OPTION_CSV, OPTION_JSON, OPTION_REQUIREMENTS,
                                            OPTION_CROSSINGS};
    bool apart = options_exclusive(&call->options, OPTION_BRIEF, OPTION_FULL, &call->error);
    for (size_t i = 0; apart && i < COUNT_OF(others); i++)
        apart = options_exclusive(&call->options, OPTION_BRIEF, others[i], &call->error) &&
                options_exclusive(&call->options, OPTION_FULL, others[i], &call->error);
    return apart;
}

enum linksim_format table_format(const struct invocation *call)
{
    /* Open MPI gives a rank a terminal even if its own output goes to a file. */
    const bool is_watched = isatty(STDOUT_FILENO) && !getenv("OMPI_COMM_WORLD_SIZE");
    const bool is_brief = option_value(&call->options, OPTION_BRIEF) ||
                          (!option_value(&call->options, OPTION_FULL) && is_watched);
    return is_brief ? LINKSIM_BRIEF : LINKSIM_TABLE;
}

bool print_results(struct invocation *call, struct linksim_results *results,
                   enum linksim_format format)
{
    struct linksim_error error;
    const char *text = linksim_text(results, format, &error);
    if (text)
        text_append(&call->out, text);
    return text || pass_on(call, &error);
}

static void print_doubts(const struct results *results)
{
    struct text doubts = {0};
    export_doubts(results, &doubts);
    char *rest = doubts.bytes;
    for (const char *line = strsep(&rest, "\n"); line && *line; line = strsep(&rest, "\n"))
        print_message("warning: ", line);
    text_free(&doubts);
}

bool judge_results(struct invocation *call, const struct results *results)
{
    print_doubts(results);
    const size_t failed = results_can_be_judged(results) ? requirements_failed(results) : 0;
    return failed == 0 || FAIL(&call->error, ERROR_RUNTIME, "%zu of %zu requirements failed",
                               failed, results->requirement_count);
}

static bool set_baseline(struct invocation *call, struct results *results)
{
    const struct string_list *sets = &call->options.given[OPTION_SET];
    for (size_t i = 0; i < sets->count; i++) {
        const size_t length = strcspn(sets->items[i], ".=");
        if (length != strlen("baseline") || strncmp(sets->items[i], "baseline", length) != 0)
            return FAIL(&call->error, ERROR_INPUT,
                        "--set %.80s: show can change only the baseline, as in --set baseline=NAME",
                        sets->items[i]);
    }
    const struct results stored = *results;
    struct plot_settings unused;
    const bool is_set = sets->count == 0 || plot_settings_load(results, sets->count, sets->items,
                                                               &call->arena, &unused, &call->error);
    /* The metrics that are added for figures are no part of the tables. */
    results->metrics = stored.metrics;
    results->metric_count = stored.metric_count;
    results->title = stored.title;
    return is_set;
}

bool command_show(struct invocation *call)
{
    const struct options *options = &call->options;
    if (!check_table_options(call) ||
        !options_exclusive(options, OPTION_CSV, OPTION_JSON, &call->error) ||
        !options_exclusive(options, OPTION_REQUIREMENTS, OPTION_JSON, &call->error) ||
        !options_exclusive(options, OPTION_CROSSINGS, OPTION_JSON, &call->error) ||
        !options_exclusive(options, OPTION_CROSSINGS, OPTION_REQUIREMENTS, &call->error) ||
        !options_exclusive(options, OPTION_CROSSINGS, OPTION_ERROR_TRIALS, &call->error) ||
        !options_exclusive(options, OPTION_ERROR_TRIALS, OPTION_CSV, &call->error))
        return false;
    struct linksim_error error;
    struct linksim_results *results = linksim_open(options->operands.items[0], &error);
    if (!results)
        return pass_on(call, &error);
    const struct results *stored = results->results;
    struct results shown = *stored;
    if (!set_baseline(call, &shown)) {
        linksim_close(results);
        return false;
    }
    results->results = &shown;
    print_releases(options->operands.items[0], results->results->releases);
    const enum linksim_format format =
        option_value(options, OPTION_REQUIREMENTS)   ? LINKSIM_REQUIREMENTS
        : option_value(options, OPTION_CROSSINGS)    ? LINKSIM_CROSSINGS
        : option_value(options, OPTION_CSV)          ? LINKSIM_CSV
        : option_value(options, OPTION_JSON)         ? LINKSIM_JSON
        : option_value(options, OPTION_ERROR_TRIALS) ? LINKSIM_ERROR_TRIALS
                                                     : table_format(call);
    if (format == LINKSIM_CROSSINGS && required_count(results->results) == 0)
        print_message("note: ",
                      "there are no crossings, since these results have no targets on a noise "
                      "axis; add some to the scenario and run it again, which keeps its trials");
    const bool printed = print_results(call, results, format) && flush_output(call);
    if (format == LINKSIM_BRIEF)
        print_doubts(results->results);
    results->results = stored;
    linksim_close(results);
    return printed;
}
