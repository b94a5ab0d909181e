/* The `plot` command. */
#include <string.h>

#include "core/file.h"
#include "plots/curves.h"
#include "plots/render.h"
#include "results/store.h"
#include "sim/cli/commands.h"
#include "sim/scenario/plot_keys.h"

/* The file's name for a legend, with its folder only if another file has the same name. */
static const char *legend_name(const struct string_list *paths, size_t index, struct arena *arena)
{
    const char *name = file_base_name(paths->items[index]);
    for (size_t other = 0; other < paths->count; other++)
        if (other != index && strcmp(file_base_name(paths->items[other]), name) == 0)
            return file_with_extension(arena, paths->items[index], "");
    return file_with_extension(arena, name, "");
}

static bool is_table(const char *path)
{
    const char *extension = file_extension(path);
    return strcasecmp(extension, ".csv") == 0 || strcasecmp(extension, ".tsv") == 0 ||
           strcasecmp(extension, ".txt") == 0 || strcasecmp(extension, ".dat") == 0;
}

static bool read_table(struct invocation *call, const char *path, struct csv *table)
{
    struct text file = {0};
    const bool read =
        file_read(path, CSV_MOST_BYTES, &file, &call->error) &&
        csv_parse(path, text_string(&file), file.length, &call->arena, table, &call->error);
    text_free(&file);
    return read;
}

static bool read_choices(struct invocation *call, struct curve_request *request)
{
    const struct string_list *given = &call->options.given[OPTION_COLUMN];
    request->choice_count = given->count;
    request->choices = ARENA_NEW(&call->arena, struct column_choice, given->count);
    for (size_t i = 0; request->choices && i < given->count; i++) {
        const char *choice = given->items[i];
        const char *equals = strchr(choice, '=');
        if (!equals || equals == choice || !equals[1])
            return FAIL(&call->error, ERROR_INPUT,
                        "--column %s: expected ROLE=HEADING, such as x=level or ber=3", choice);
        request->choices[i] = (struct column_choice){
            arena_printf(&call->arena, "%.*s", (int)(equals - choice), choice), equals + 1};
    }
    return !call->arena.failed || FAIL_MEMORY(&call->error);
}

/* The first file's scenario decides how the figure looks, and each chooses its own metrics. */
static bool read_settings(struct invocation *call, struct results *studies,
                          struct curve_request *request, struct plot_settings *settings)
{
    const struct string_list *sets = &call->options.given[OPTION_SET];
    for (size_t study = request->study_count; study-- > 0;)
        if (!plot_settings_load(&studies[study], sets->count, sets->items, &call->arena, settings,
                                &call->error))
            return false;
    request->settings = settings;
    if (request->metric_count == 0) {
        request->metric_count = settings->metrics.count;
        request->metrics = settings->metrics.names;
    }
    return true;
}

static const struct figure *figure_with_notes(struct invocation *call, struct curve_request request)
{
    struct text notes = {0};
    request.notes = &notes;
    const struct figure *figure = curves_figure(&request, &call->arena, &call->error);
    char *rest = figure ? notes.bytes : NULL;
    for (const char *line = strsep(&rest, "\n"); line && *line; line = strsep(&rest, "\n"))
        print_message("note: ", line);
    text_free(&notes);
    return figure;
}

bool command_plot(struct invocation *call)
{
    const struct options *options = &call->options;
    const struct string_list *paths = &options->operands;
    const char *output = option_value(options, OPTION_OUTPUT);
    if (!output)
        return FAIL(&call->error, ERROR_INPUT,
                    "plot needs -o FIGURE, ending in .png, .svg, .pdf or .tex");
    struct results *studies = ARENA_NEW(&call->arena, struct results, paths->count);
    const char **names = ARENA_NEW(&call->arena, const char *, paths->count);
    struct csv *tables = ARENA_NEW(&call->arena, struct csv, paths->count);
    const char **table_names = ARENA_NEW(&call->arena, const char *, paths->count);
    const char *script = file_with_extension(&call->arena, output, ".gp");
    if (call->arena.failed)
        return FAIL_MEMORY(&call->error);
    const struct string_list *metrics = &options->given[OPTION_METRIC];
    struct curve_request request = {0, studies, names,      metrics->count, metrics->items,
                                    0, tables,  table_names};
    for (size_t i = 0; i < paths->count; i++) {
        const char *path = paths->items[i];
        const struct file_use uses[] = {
            {path, "a file that it is drawn from"},
            {option_value(options, OPTION_SCRIPT) ? script : NULL, "the script"},
            {output, "the figure"}};
        if (!file_check_apart(uses, sizeof uses / sizeof *uses, &call->error))
            return false;
        const bool table = is_table(path);
        const size_t index = table ? request.table_count++ : request.study_count++;
        (table ? table_names : names)[index] = legend_name(paths, i, &call->arena);
        if (!(table ? read_table(call, path, &tables[index])
                    : store_read(path, &call->arena, &studies[index], &call->error)))
            return false;
    }
    if (request.study_count == 0)
        return FAIL(&call->error, ERROR_INPUT,
                    "plot lays points over results, so it needs a FILE.h5 too");
    struct plot_settings settings = {0};
    if (!read_choices(call, &request) || !read_settings(call, studies, &request, &settings))
        return false;
    const struct figure *figure = figure_with_notes(call, request);
    return figure && render_check_path(output, &call->error) &&
           (!option_value(options, OPTION_SCRIPT) ||
            render_script(figure, output, script, &call->error)) &&
           render_figure(figure, output, &call->error);
}
