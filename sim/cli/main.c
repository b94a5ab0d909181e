#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "core/table.h"
#include "core/units.h"
#include "sim/cli/commands.h"

#define SCENARIO_OPTIONS \
    (OPTION_BIT(OPTION_SET) | OPTION_BIT(OPTION_SEED) | OPTION_BIT(OPTION_PLUGIN))

#define TABLE_OPTIONS (OPTION_BIT(OPTION_BRIEF) | OPTION_BIT(OPTION_FULL))

static const struct command {
    const char *name, *usage, *summary;
    bool (*run)(struct invocation *call);
    size_t least_operands, most_operands;
    uint64_t options;
} commands[] = {
    {"run", "SCENARIO [-o FILE.h5] [--plot FIGURE]",
     "Simulate, print the table and save the results", command_run, 1, 1,
     SCENARIO_OPTIONS | TABLE_OPTIONS | OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_THREADS) |
         OPTION_BIT(OPTION_PLOT) | OPTION_BIT(OPTION_FRESH) | OPTION_BIT(OPTION_QUIET) |
         OPTION_BIT(OPTION_ERROR_TRIALS) | OPTION_BIT(OPTION_SHARD) |
         OPTION_BIT(OPTION_CHECKPOINT) | OPTION_BIT(OPTION_NO_MPI) | OPTION_BIT(OPTION_JSON)},
    {"check", "SCENARIO [--json]", "Validate, and print the settings and the link's report",
     command_check, 1, 1, SCENARIO_OPTIONS | OPTION_BIT(OPTION_JSON)},
    {"show", "FILE.h5 [--csv | --json]", "Print saved curves, required SNRs and gains",
     command_show, 1, 1,
     TABLE_OPTIONS | OPTION_BIT(OPTION_CSV) | OPTION_BIT(OPTION_JSON) |
         OPTION_BIT(OPTION_ERROR_TRIALS) | OPTION_BIT(OPTION_REQUIREMENTS) |
         OPTION_BIT(OPTION_CROSSINGS) | OPTION_BIT(OPTION_SET)},
    {"plot", "FILE.h5... [POINTS.csv]... -o FIGURE", "Draw saved results as PNG, SVG, PDF or LaTeX",
     command_plot, 1, 64,
     OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_METRIC) | OPTION_BIT(OPTION_COLUMN) |
         OPTION_BIT(OPTION_SCRIPT) | OPTION_BIT(OPTION_SET)},
    {"trace", "SCENARIO [--trial N] [--json | --plot F | --sigmf NAME]",
     "Show one trial, stage by stage", command_trace, 1, 1,
     SCENARIO_OPTIONS | OPTION_BIT(OPTION_TRIAL) | OPTION_BIT(OPTION_VARIANT) |
         OPTION_BIT(OPTION_AT) | OPTION_BIT(OPTION_PLOT) | OPTION_BIT(OPTION_TRIALS) |
         OPTION_BIT(OPTION_SIGMF) | OPTION_BIT(OPTION_SENT) | OPTION_BIT(OPTION_THREADS) |
         OPTION_BIT(OPTION_JSON)},
    {"export", "SCENARIO -o DATA.h5 --trials N", "Write the trials' arrays at the antennas",
     command_export, 1, 1,
     SCENARIO_OPTIONS | OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_TRIALS) |
         OPTION_BIT(OPTION_TRIAL) | OPTION_BIT(OPTION_VARIANT) | OPTION_BIT(OPTION_AT) |
         OPTION_BIT(OPTION_ARRAYS) | OPTION_BIT(OPTION_FRESH) | OPTION_BIT(OPTION_QUIET)},
    {"merge", "-o FILE.h5 PART.h5...", "Add up the shards of a study", command_merge, 1, SIZE_MAX,
     OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_FRESH) | OPTION_BIT(OPTION_PARTIAL) |
         TABLE_OPTIONS},
    {"list", "", "Name the example scenarios", command_list},
    {"example", "NAME", "Print one of them, to edit", command_example, 1, 1},
    {"keys", "[LINK] [--json-schema]", "List the keys and metrics that a scenario may use",
     command_keys, 0, 1, OPTION_BIT(OPTION_MARKDOWN) | OPTION_BIT(OPTION_JSON_SCHEMA)},
};

void print_message(const char *prefix, const char *message)
{
    struct text line = {0};
    text_append_printable(&line, message);
    fprintf(stderr, "%s%s\n", prefix, line.failed ? "out of memory" : text_string(&line));
    text_free(&line);
}

bool flush_output(struct invocation *call)
{
    const bool complete = !call->out.failed;
    const bool written =
        complete && fputs(text_string(&call->out), stdout) >= 0 && fflush(stdout) == 0;
    const int cause = errno;
    text_free(&call->out);
    if (!complete)
        return FAIL_MEMORY(&call->error);
    /* A reader such as `head` that has seen enough is no failure. */
    return written || cause == EPIPE ||
           FAIL(&call->error, ERROR_RUNTIME, "cannot write to standard output: %s",
                strerror(cause));
}

static void describe_program(struct text *out)
{
    text_append(out, "linksim: link-level Monte Carlo simulation of radio links\n\nUsage:\n");
    struct table table = {.columns = 2};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        table_cell(&table, "linksim %s %s", commands[i].name, commands[i].usage);
        table_cell(&table, "%s", commands[i].summary);
    }
    table_finish(&table, "  ", out);
    text_append(out,
                "\n'linksim COMMAND --help' lists a command's options, and 'linksim --version' "
                "the version.\nExit status: 0 done, 1 failed, 2 bad usage or scenario, 130 or "
                "143 interrupted and saved.\n");
}

static bool run_command(const struct command *command, int count, char **arguments,
                        struct invocation *call)
{
    const uint64_t allowed = command->options | OPTION_BIT(OPTION_HELP);
    if (!options_parse(count, arguments, allowed, &call->arena, &call->options, &call->error))
        return false;
    if (option_value(&call->options, OPTION_HELP)) {
        text_printf(&call->out, "Usage: linksim %s %s\n%s.\n\n", command->name, command->usage,
                    command->summary);
        options_describe(allowed, &call->out);
        return true;
    }
    const struct string_list *operands = &call->options.operands;
    if (operands->count > command->most_operands)
        return FAIL(&call->error, ERROR_INPUT, "unexpected argument '%s'; usage: linksim %s %s",
                    operands->items[command->most_operands], command->name, command->usage);
    if (operands->count < command->least_operands)
        return FAIL(&call->error, ERROR_INPUT, "%s is missing; usage: linksim %s %s",
                    command->run == command_example ? "a name" : "a file", command->name,
                    command->usage);
    return command->run(call);
}

static bool dispatch(int count, char **arguments, struct invocation *call)
{
    const char *word = arguments[0];
    if (strcmp(word, "--version") == 0) {
        text_printf(&call->out, "linksim %s\n", linksim_version());
        return true;
    }
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0) {
        describe_program(&call->out);
        return true;
    }
    const char *names[COUNT_OF(commands) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        names[i] = commands[i].name;
        if (strcmp(word, names[i]) == 0)
            return run_command(&commands[i], count, arguments, call);
    }
    const char *nearest = nearest_name(word, names);
    if (nearest)
        return FAIL(&call->error, ERROR_INPUT, "unknown command '%s'; did you mean '%s'?", word,
                    nearest);
    return FAIL(&call->error, ERROR_INPUT, "unknown command '%s'; see 'linksim --help'", word);
}

int main(int argc, char **argv)
{
    api_enter(); /* also for the commands that call the layers below it */

    /* These signals would end a run before it is saved. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    struct invocation call = {0};
    if (argc < 2) {
        describe_program(&call.out);
        fputs(text_string(&call.out), stderr);
        call.status = EXIT_BAD_INPUT;
    } else if (!dispatch(argc - 1, argv + 1, &call) || !flush_output(&call)) {
        /* Editors jump to a message that starts with FILE:LINE:COLUMN. */
        print_message(call.error.kind == ERROR_INPUT ? "" : "linksim: ", call.error.message);
        call.status = call.error.kind == ERROR_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
    }
    text_free(&call.out);
    linksim_free(call.study);
    arena_free(&call.arena);
    return call.status;
}
