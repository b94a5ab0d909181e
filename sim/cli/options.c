#include "sim/cli/options.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/table.h"

static const struct {
    const char *name, *letter, *argument, *help;
} table[OPTION_COUNT] = {
    [OPTION_OUTPUT] = {"--output", "-o", "FILE", "the file to write"},
    [OPTION_SET] = {"--set", NULL, "KEY=VALUE", "change a dotted key to a YAML value; repeatable"},
    [OPTION_SEED] = {"--seed", NULL, "N", "the same as --set seed=N"},
    [OPTION_THREADS] = {"--threads", NULL, "N", "default: all cores; the counts do not change"},
    [OPTION_PLOT] = {"--plot", NULL, "FIGURE", "draw a .png, .svg, .pdf or .tex"},
    [OPTION_FRESH] = {"--fresh", NULL, NULL, "replace the file that is there"},
    [OPTION_SHARD] = {"--shard", NULL, "I/N", "run only part I of N, counted from 0, for merge"},
    [OPTION_CHECKPOINT] = {"--checkpoint", NULL, "SECONDS",
                           "between saves (default: growing from 1 to 30)"},
    [OPTION_NO_MPI] = {"--no-mpi", NULL, NULL, "run alone, even under mpirun or srun"},
    [OPTION_PARTIAL] = {"--partial", NULL, NULL, "merge although shards are missing"},
    [OPTION_QUIET] = {"--quiet", "-q", NULL, "no progress and no notes; warnings still appear"},
    [OPTION_BRIEF] = {"--brief", NULL, NULL,
                      "a short table and the finding (default on a terminal)"},
    [OPTION_FULL] = {"--full", NULL, NULL, "every metric at every point (default in a pipe)"},
    [OPTION_CSV] = {"--csv", NULL, NULL, "print CSV"},
    [OPTION_JSON] = {"--json", NULL, NULL, "print JSON"},
    [OPTION_METRIC] = {"--metric", NULL, "NAME", "a panel for this metric; repeatable"},
    [OPTION_COLUMN] = {"--column", NULL, "ROLE=HEADING",
                       "a table's column is x, a metric, label, skip, ...; repeatable"},
    [OPTION_SCRIPT] = {"--script", NULL, NULL, "also write the gnuplot source, with its data"},
    [OPTION_TRIAL] = {"--trial", NULL, "N", "the first or only trial, counted from 0 (default 0)"},
    [OPTION_VARIANT] = {"--variant", NULL, "NAME", "the variant (default: the first)"},
    [OPTION_AT] = {"--at", NULL, "AXIS=VALUE", "the place on a sweep axis (default: its first)"},
    [OPTION_TRIALS] = {"--trials", NULL, "N",
                       "how many to export, or to draw (there 4000 by default)"},
    [OPTION_SIGMF] = {"--sigmf", NULL, "NAME", "write the received samples as SigMF"},
    [OPTION_SENT] = {"--sent", NULL, NULL, "with --sigmf: the samples as they were sent"},
    [OPTION_ERROR_TRIALS] = {"--error-trials", NULL, NULL, "name the first trials with an error"},
    [OPTION_REQUIREMENTS] = {"--requirements", NULL, NULL,
                             "print the requirements' verdicts as CSV"},
    [OPTION_CROSSINGS] = {"--crossings", NULL, NULL, "print the required SNRs and gains as CSV"},
    [OPTION_MARKDOWN] = {"--markdown", NULL, NULL, "print Markdown"},
    [OPTION_JSON_SCHEMA] = {"--json-schema", NULL, NULL,
                            "print a JSON Schema, for an editor's completion"},
    [OPTION_PLUGIN] = {"--plugin", NULL, "FILE.so", "load receivers for receiver.use; repeatable"},
    [OPTION_ARRAYS] = {"--arrays", NULL, "NAME,...", "default: all but signal and noise"},
    [OPTION_HELP] = {"--help", "-h", NULL, "this text"},
};

static bool is_named(const char *name, const char *word, size_t length)
{
    return name && strlen(name) == length && strncmp(name, word, length) == 0;
}

static bool refuse_option(const char *command, const char *word, uint64_t allowed,
                          struct error *error)
{
    const char *names[OPTION_COUNT + 1] = {0};
    size_t count = 0;
    for (uint32_t id = 0; id < OPTION_COUNT; id++)
        if (allowed & OPTION_BIT(id))
            names[count++] = table[id].name;
    const char *nearest = nearest_name(word, names);
    if (nearest)
        return FAIL(error, ERROR_INPUT, "%s has no option %s; did you mean %s?", command, word,
                    nearest);
    return FAIL(error, ERROR_INPUT, "%s has no option %s; see 'linksim %s --help'", command, word,
                command);
}

bool options_parse(int count, char *const *arguments, uint64_t allowed, struct arena *arena,
                   struct options *options, struct error *error)
{
    *options = (struct options){.operands = {0, ARENA_NEW(arena, const char *, (size_t)count)}};
    for (uint32_t id = 0; id < OPTION_COUNT; id++)
        options->given[id].items = ARENA_NEW(arena, const char *, (size_t)count + 1);
    if (arena->failed)
        return FAIL_MEMORY(error);
    bool only_operands = false;
    for (int i = 1; i < count; i++) {
        const char *word = arguments[i];
        if (only_operands || word[0] != '-' || !word[1]) {
            options->operands.items[options->operands.count++] = word;
            continue;
        }
        only_operands = strcmp(word, "--") == 0;
        if (only_operands)
            continue;
        const size_t length = strcspn(word, "=");
        uint32_t id = 0;
        while (id < OPTION_COUNT && !is_named(table[id].name, word, length) &&
               !is_named(table[id].letter, word, length))
            id++;
        if (id == OPTION_COUNT || !(allowed & OPTION_BIT(id)))
            return refuse_option(arguments[0], word, allowed, error);
        if (!table[id].argument && word[length])
            return FAIL(error, ERROR_INPUT, "%s takes no value", table[id].name);
        const char *value = word[length] ? word + length + 1 : "";
        if (table[id].argument && !word[length] && i + 1 < count &&
            strncmp(arguments[i + 1], "--", 2) != 0)
            value = arguments[++i];
        if (table[id].argument && !*value)
            return FAIL(error, ERROR_INPUT, "%.*s needs %s", (int)length, word, table[id].argument);
        options->given[id].items[options->given[id].count++] = value;
    }
    return true;
}

const char *option_value(const struct options *options, enum option_id id)
{
    const struct string_list *given = &options->given[id];
    return given->count ? given->items[given->count - 1] : NULL;
}

bool option_integer(const struct options *options, enum option_id id, int64_t least, int64_t most,
                    int64_t *number, struct error *error)
{
    const char *text = option_value(options, id);
    double real = 0;
    if (!text)
        return true;
    if (!parse_real(text, &real) || real != floor(real) || real < (double)least ||
        real > (double)most)
        return FAIL(error, ERROR_INPUT,
                    "%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                    table[id].name, least, most, text);
    *number = (int64_t)real;
    return true;
}

bool options_exclusive(const struct options *options, enum option_id a, enum option_id b,
                       struct error *error)
{
    return !option_value(options, a) || !option_value(options, b) ||
           FAIL(error, ERROR_INPUT, "give %s or %s, not both", table[a].name, table[b].name);
}

void options_describe(uint64_t allowed, struct text *out)
{
    struct table lines = {.columns = 2};
    for (uint32_t id = 0; id < OPTION_COUNT; id++) {
        if (!(allowed & OPTION_BIT(id)))
            continue;
        table_cell(&lines, "%s%s%s %s", table[id].letter ? table[id].letter : "",
                   table[id].letter ? ", " : "", table[id].name,
                   table[id].argument ? table[id].argument : "");
        table_cell(&lines, "%s", table[id].help);
    }
    table_finish(&lines, "  ", out);
}
