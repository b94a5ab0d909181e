/* What the commands that take a scenario share, and `check`, which is no more than that. */
#include <stdio.h>

#include "sim/cli/commands.h"
#include "sim/scenario/exact.h"
#include "sim/scenario/yaml_load.h"

bool pass_on(struct invocation *call, const struct linksim_error *error)
{
    return FAIL(&call->error, error->cause == LINKSIM_BAD_INPUT ? ERROR_INPUT : ERROR_RUNTIME, "%s",
                error->message);
}

static void show_message(void *context, bool is_warning, const char *line)
{
    struct invocation *call = context;
    if (!is_warning && option_value(&call->options, OPTION_QUIET))
        return;
    progress_wipe(&call->display);
    print_message("", line);
}

static void show_progress(void *context, const struct linksim_progress *progress)
{
    struct invocation *call = context;
    if (!option_value(&call->options, OPTION_QUIET))
        progress_show(&call->display, progress);
}

const char *scenario_file(const struct invocation *call)
{
    const char *path = call->options.operands.items[0];
    return strcmp(path, "-") == 0 ? NULL : path;
}

static bool read_standard_input(struct invocation *call, struct linksim_scenario *scenario)
{
    char *text = arena_array(&call->arena, YAML_MOST_BYTES + 2, 1);
    if (!text)
        return FAIL_MEMORY(&call->error);
    scenario->path = "<stdin>";
    scenario->text = text;
    scenario->length = fread(text, 1, YAML_MOST_BYTES + 1, stdin);
    return (!ferror(stdin) && scenario->length <= YAML_MOST_BYTES) ||
           FAIL(&call->error, ERROR_INPUT, "<stdin>: %s",
                ferror(stdin) ? "cannot be read" : "more than the limit of 1 MiB");
}

bool load_study(struct invocation *call, bool only_inspect)
{
    const struct options *options = &call->options;
    const char *seed = option_value(options, OPTION_SEED);
    if (seed && !exact_whole(seed, &(uint64_t){0}))
        return FAIL(&call->error, ERROR_INPUT,
                    "--seed must be a whole number from 0 to 18446744073709551615, not '%s'", seed);
    /* The list has room: it was sized for every word of the command line. */
    struct string_list sets = options->given[OPTION_SET];
    if (seed)
        sets.items[sets.count++] = arena_printf(&call->arena, "seed=%s", seed);
    if (call->arena.failed)
        return FAIL_MEMORY(&call->error);

    if (!load_plugins(call))
        return false;
    struct linksim_scenario scenario = {LINKSIM_INTERFACE,
                                        scenario_file(call),
                                        .sets = sets.items,
                                        .receivers = call->receivers,
                                        .only_inspect = only_inspect,
                                        .on_progress = show_progress,
                                        .on_message = show_message,
                                        .context = call};
    if (!scenario.path && !read_standard_input(call, &scenario))
        return false;
    struct linksim_error error;
    call->study = linksim_load(&scenario, &error);
    call->display = progress_start();
    return call->study || pass_on(call, &error);
}

bool read_threads(struct invocation *call, int32_t *threads)
{
    int64_t given = 0;
    const bool read = option_integer(&call->options, OPTION_THREADS, 1, ENGINE_MOST_THREADS, &given,
                                     &call->error);
    *threads = (int32_t)given;
    return read;
}

bool command_check(struct invocation *call)
{
    if (!load_study(call, true))
        return false;
    struct linksim_error error;
    bool sound = false;
    const char *report = linksim_check(
        call->study, option_value(&call->options, OPTION_JSON) != NULL, &sound, &error);
    if (!report)
        return pass_on(call, &error);
    text_append(&call->out, report);
    call->status = sound ? EXIT_DONE : EXIT_FAILED;
    return true;
}

bool print_value(struct invocation *call, const struct value *value)
{
    if (call->arena.failed)
        return FAIL_MEMORY(&call->error);
    if (option_value(&call->options, OPTION_JSON))
        value_write_json(value, &call->out);
    else
        value_write_yaml(value, &call->out);
    return true;
}
