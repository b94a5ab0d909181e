/* The `show` command. */
#include "results/export.h"
#include "results/store.h"
#include "sim/cli/commands.h"

bool command_show(struct invocation *call)
{
    const struct options *options = &call->options;
    struct results results;
    if (!options_exclusive(options, OPTION_CSV, OPTION_JSON, &call->error) ||
        !options_exclusive(options, OPTION_REQUIREMENTS, OPTION_JSON, &call->error) ||
        !options_exclusive(options, OPTION_ERROR_TRIALS, OPTION_CSV, &call->error) ||
        !store_read(options->operands.items[0], &call->arena, &results, &call->error))
        return false;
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
