/* The `export` command. */
#include <inttypes.h>

#include "sim/cli/commands.h"
#include "sim/cli/signals.h"

/* The names in every --arrays; NULL without one, or if memory ran out. */
static const char *const *read_arrays(struct invocation *call)
{
    struct text all = {0};
    for (const char **list = call->options.given[OPTION_ARRAYS].items; *list; list++)
        text_printf(&all, "%s,", *list);
    const char **names = all.length ? ARENA_NEW(&call->arena, const char *, all.length + 1) : NULL;
    char *rest = names ? arena_copy_text(&call->arena, text_string(&all)) : NULL;
    call->arena.failed |= all.failed;
    text_free(&all);
    for (size_t count = 0; rest;) {
        const char *name = strsep(&rest, ", ");
        if (*name)
            names[count++] = name;
    }
    return names;
}

bool command_export(struct invocation *call)
{
    const struct options *options = &call->options;
    const char *output = option_value(options, OPTION_OUTPUT);
    int64_t first = 0;
    int64_t wanted = 0;
    if (!output || !option_value(options, OPTION_TRIALS))
        return FAIL(&call->error, ERROR_INPUT, "export needs -o DATA.h5 and --trials N");
    const struct linksim_selection selection = {LINKSIM_INTERFACE,
                                                option_value(options, OPTION_VARIANT),
                                                options->given[OPTION_AT].items, read_arrays(call)};
    if (!option_integer(options, OPTION_TRIAL, 0, 1000000000000000, &first, &call->error) ||
        !option_integer(options, OPTION_TRIALS, 1, 1000000000000000, &wanted, &call->error) ||
        !load_study(call, true))
        return false;
    struct linksim_error error;
    struct linksim_trials *trials = linksim_trials_open(call->study, &selection, &error);
    if (!trials)
        return pass_on(call, &error);
    catch_signals(&call->study->interrupt);
    uint64_t count = (uint64_t)wanted;
    const bool exported =
        linksim_export(trials, output, option_value(options, OPTION_FRESH) != NULL, (uint64_t)first,
                       &count, &error);
    release_signals();
    linksim_trials_close(trials);
    progress_finish(&call->display);
    if (!exported)
        return pass_on(call, &error);
    if (count < (uint64_t)wanted) {
        const char *note =
            arena_printf(&call->arena, "Interrupted; the first %" PRIu64 " trials are in ", count);
        print_message(note ? note : "", output);
        call->status = EXIT_SIGNAL_BASE + atomic_load(&call->study->interrupt);
    } else if (!option_value(options, OPTION_QUIET)) {
        print_message("Saved ", output);
    }
    return true;
}
