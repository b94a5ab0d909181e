/* The command line, parsed. */
#pragma once

#include <stdint.h>

#include "core/arena.h"
#include "core/text.h"

enum option_id {
    OPTION_OUTPUT,
    OPTION_SET,
    OPTION_SEED,
    OPTION_THREADS,
    OPTION_PLOT,
    OPTION_FRESH,
    OPTION_SHARD,
    OPTION_CHECKPOINT,
    OPTION_NO_MPI,
    OPTION_PARTIAL,
    OPTION_QUIET,
    OPTION_BRIEF,
    OPTION_FULL,
    OPTION_CSV,
    OPTION_JSON,
    OPTION_METRIC,
    OPTION_COLUMN,
    OPTION_SCRIPT,
    OPTION_TRIAL,
    OPTION_VARIANT,
    OPTION_AT,
    OPTION_TRIALS,
    OPTION_SIGMF,
    OPTION_SENT,
    OPTION_ERROR_TRIALS,
    OPTION_REQUIREMENTS,
    OPTION_CROSSINGS,
    OPTION_MARKDOWN,
    OPTION_JSON_SCHEMA,
    OPTION_PLUGIN,
    OPTION_ARRAYS,
    OPTION_HELP,
    OPTION_COUNT,
};

#define OPTION_BIT(id) ((uint64_t)1 << (id))

struct string_list {
    size_t count;
    const char **items; /* a NULL follows the last */
};

struct options {
    struct string_list operands;
    struct string_list given[OPTION_COUNT]; /* each occurrence's argument; "" for a flag */
};

/* arguments[0] is the command's name. `allowed` has the OPTION_BIT of each option that it takes. */
bool options_parse(int count, char *const *arguments, uint64_t allowed, struct arena *arena,
                   struct options *options, struct error *error);

/* The argument of the option's last occurrence, or NULL. */
const char *option_value(const struct options *options, enum option_id id);

/* Leaves *number alone if the option is absent. */
bool option_integer(const struct options *options, enum option_id id, int64_t least, int64_t most,
                    int64_t *number, struct error *error);

/* Refuses the two options together. */
bool options_exclusive(const struct options *options, enum option_id a, enum option_id b,
                       struct error *error);

void options_describe(uint64_t allowed, struct text *out);
