/* The commands, and what several of them need. */
#pragma once

#include "sim/api/handles.h"
#include "sim/cli/options.h"
#include "sim/cli/progress.h"
#include "sim/engine/links.h"

enum exit_status { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_SIGNAL_BASE = 128 };

struct invocation {
    struct options options;
    struct arena arena;
    struct text out;    /* printed to standard output when the command returns */
    struct error error; /* printed, and turned into the exit status, if it returns false */
    int status;         /* the exit status if it returns true */

    const struct linksim_receiver **receivers; /* after load_plugins; ends with NULL */
    struct linksim_study *study;               /* after load_study */
    struct progress_display display;
};

bool command_run(struct invocation *call);
bool command_check(struct invocation *call);
bool command_show(struct invocation *call);
bool command_plot(struct invocation *call);
bool command_trace(struct invocation *call);
bool command_export(struct invocation *call);
bool command_merge(struct invocation *call);
bool command_list(struct invocation *call);
bool command_example(struct invocation *call);
bool command_keys(struct invocation *call);

/* Of one link, or with NULL of all. */
struct value *scenario_schema(const struct link *only, struct arena *arena);

/* Loads each --plugin, unless that has been done. */
bool load_plugins(struct invocation *call);

/* The first operand, or NULL if it is "-", which stands for standard input. */
const char *scenario_file(const struct invocation *call);

/* Loads the scenario with --set and --seed applied. Its messages and progress are printed. */
bool load_study(struct invocation *call, bool only_inspect);

/* 0 without --threads. */
bool read_threads(struct invocation *call, int32_t *threads);

/* Makes an error of the library the call's. Always false. */
bool pass_on(struct invocation *call, const struct linksim_error *error);

/* Refuses --brief or --full beside each other, or beside another form of output. */
bool check_table_options(struct invocation *call);

/* LINKSIM_BRIEF or LINKSIM_TABLE: as asked, or else brief on a terminal. */
enum linksim_format table_format(const struct invocation *call);

/* Adds the results to call->out. */
bool print_results(struct invocation *call, struct linksim_results *results,
                   enum linksim_format format);

/* Warns of what finished results leave in doubt. False if they miss a requirement. */
bool judge_results(struct invocation *call, const struct results *results);

/* Says so on standard error if several releases have written to the file. */
void print_releases(const char *path, struct releases releases);

/* Adds the value to call->out, as YAML or with --json as JSON. */
bool print_value(struct invocation *call, const struct value *value);

/* Prints call->out now. */
bool flush_output(struct invocation *call);

/* A line on standard error, with any control characters as blanks. */
void print_message(const char *prefix, const char *message);
