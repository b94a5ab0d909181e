/* The commands that read results. */
#include <string.h>

#include "core/file.h"
#include "plots/curves.h"
#include "plots/render.h"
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

/* The file's name for a legend, with its folder only if another file has the same name. */
static const char *legend_name(const struct string_list *paths, size_t index, struct arena *arena)
{
    const char *name = file_base_name(paths->items[index]);
    for (size_t other = 0; other < paths->count; other++)
        if (other != index && strcmp(file_base_name(paths->items[other]), name) == 0)
            return file_with_extension(arena, paths->items[index], "");
    return file_with_extension(arena, name, "");
}

bool command_plot(struct invocation *call)
{
    const struct options *options = &call->options;
    const struct string_list *paths = &options->operands;
    const char *output = option_value(options, OPTION_OUTPUT);
    if (!output)
        return FAIL(&call->error, ERROR_INPUT,
                    "plot needs -o FIGURE, ending in .png, .svg or .pdf");
    struct results *studies = ARENA_NEW(&call->arena, struct results, paths->count);
    const char **names = ARENA_NEW(&call->arena, const char *, paths->count);
    const char *script = file_with_extension(&call->arena, output, ".gp");
    if (call->arena.failed)
        return FAIL_MEMORY(&call->error);
    for (size_t i = 0; i < paths->count; i++) {
        names[i] = legend_name(paths, i, &call->arena);
        if (file_is_same(paths->items[i], output))
            return FAIL(&call->error, ERROR_INPUT, "%s: the figure would replace the results",
                        output);
        if (!store_read(paths->items[i], &call->arena, &studies[i], &call->error))
            return false;
    }
    const struct string_list *metrics = &options->given[OPTION_METRIC];
    const struct curve_request request = {paths->count, studies, names, metrics->count,
                                          metrics->items};
    const struct figure *figure = curves_figure(&request, &call->arena, &call->error);
    return figure && render_check_path(output, &call->error) &&
           (!option_value(options, OPTION_SCRIPT) ||
            render_script(figure, output, script, &call->error)) &&
           render_figure(figure, output, &call->error);
}
