/* The commands, and what several of them need. */
#pragma once

#include "sim/cli/options.h"
#include "sim/engine/engine.h"
#include "sim/engine/links.h"

enum exit_status { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_SIGNAL_BASE = 128 };

struct invocation {
    struct options options;
    struct arena arena;
    struct text out;    /* printed to standard output when the command returns */
    struct error error; /* printed, and turned into the exit status, if it returns false */
    int status;         /* the exit status if it returns true */
};

bool command_run(struct invocation *call);
bool command_check(struct invocation *call);
bool command_show(struct invocation *call);
bool command_plot(struct invocation *call);
bool command_trace(struct invocation *call);
bool command_merge(struct invocation *call);
bool command_list(struct invocation *call);
bool command_example(struct invocation *call);
bool command_keys(struct invocation *call);

/* Of one link, or with NULL of all. */
struct value *scenario_schema(const struct link *only, struct arena *arena);

/* Loads the first operand with --set and --seed applied, and prints the warnings. */
bool load_study(struct invocation *call, enum study_purpose purpose, struct study *study);

/* Those that are not in the list `printed`, which may be NULL. */
void print_warnings(const struct study *study, const struct warning *printed);

/* Warns of what finished results leave in doubt. False if they miss a requirement. */
bool judge_results(struct invocation *call, const struct results *results);

/* The instruction set and the number of threads. */
bool choose_machine(struct invocation *call, struct engine_options *engine);

/* Refuses a study that would not fit the memory, which `processes` like this one share, or lowers
 * the default number of threads. */
bool fit_memory(struct invocation *call, const struct study *study, enum study_purpose purpose,
                int32_t processes, struct engine_options *engine);

/* Says so on standard error if several releases have written to the file. */
void print_releases(const char *path, struct releases releases);

/* Adds the value to call->out, as YAML or with --json as JSON. */
bool print_value(struct invocation *call, const struct value *value);

/* Prints call->out now. */
bool flush_output(struct invocation *call);

/* A line on standard error, with any control characters as blanks. */
void print_message(const char *prefix, const char *message);
