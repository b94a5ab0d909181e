/* The `show` command. */
#include "results/export.h"
#include "results/releases.h"
#include "results/store.h"
#include "sim/cli/commands.h"

void print_releases(const char *path, struct releases releases)
{
    struct text note = {0};
    if (releases_describe(releases, path, &note))
        print_message("note: ", text_string(&note));
    text_free(&note);
}

bool command_show(struct invocation *call)
{
    const struct options *options = &call->options;
    struct results results;
    if (!options_exclusive(options, OPTION_CSV, OPTION_JSON, &call->error) ||
        !options_exclusive(options, OPTION_REQUIREMENTS, OPTION_JSON, &call->error) ||
        !options_exclusive(options, OPTION_ERROR_TRIALS, OPTION_CSV, &call->error) ||
        !store_read(options->operands.items[0], &call->arena, &results, &call->error))
        return false;
    print_releases(options->operands.items[0], results.releases);
    if (option_value(options, OPTION_REQUIREMENTS))
        export_requirements_csv(&results, &call->out);
    else if (option_value(options, OPTION_CSV))
        export_csv(&results, &call->out);
    else if (option_value(options, OPTION_JSON))
        export_json(&results, &call->out);
    else if (option_value(options, OPTION_ERROR_TRIALS))
        export_error_trials(&results, &call->out);
    else
        export_table(&results, &call->out);
    return true;
}
