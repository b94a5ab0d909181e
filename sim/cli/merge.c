#include "results/merge.h"
#include "core/file.h"
#include "core/units.h"
#include "results/export.h"
#include "results/save.h"
#include "results/store.h"
#include "sim/cli/commands.h"
#include "sim/version.h"

static bool add_parts(struct invocation *call, struct merger *merger)
{
    const struct string_list *paths = &call->options.operands;
    struct results part;
    bool added = store_read(paths->items[0], &call->arena, &part, &call->error) &&
                 merge_start(merger, &part, paths->items[0], &call->arena, &call->error);
    for (size_t i = 1; added && i < paths->count; i++) {
        struct arena arena = {0};
        added = store_read(paths->items[i], &arena, &part, &call->error) &&
                merge_add(merger, &part, paths->items[i], &call->error);
        arena_free(&arena);
    }
    return added;
}

static bool check_all_there(struct invocation *call, const struct merger *merger)
{
    struct text list = {0};
    const size_t count = merge_missing(merger, &list);
    const char *message =
        arena_printf(&call->arena, "missing shard%s %.600s (of %d, counted from 0)",
                     count == 1 ? "" : "s", text_string(&list), merger->sum.shard.count);
    text_free(&list);
    if (!message)
        return FAIL_MEMORY(&call->error);
    if (count > 0 && !option_value(&call->options, OPTION_PARTIAL))
        return FAIL(&call->error, ERROR_INPUT,
                    "%s; add the files, or merge the others with --partial", message);
    if (count > 0)
        print_message("warning: ", message);
    return true;
}

static bool check_replaceable(struct invocation *call, const struct merger *merger,
                              struct save_file *file)
{
    if (!file->has_earlier)
        return true;
    struct arena arena = {0};
    struct results earlier;
    const bool replaceable =
        save_read_earlier(file, &arena, &earlier, &call->error) &&
        (merge_supersedes(merger, &earlier) ||
         FAIL(&call->error, ERROR_INPUT,
              "%s holds something that these shards do not; choose another file with -o, or "
              "replace it with --fresh",
              file->path));
    arena_free(&arena);
    return replaceable;
}

bool command_merge(struct invocation *call)
{
    const char *output = option_value(&call->options, OPTION_OUTPUT);
    if (!check_table_options(call))
        return false;
    if (!output)
        return FAIL(&call->error, ERROR_INPUT, "merge needs -o FILE.h5");
    for (size_t i = 0; i < call->options.operands.count; i++) {
        const struct file_use uses[] = {{call->options.operands.items[i], "one of the parts"},
                                        {output, "the merged results"}};
        if (!file_check_apart(uses, COUNT_OF(uses), &call->error))
            return false;
    }
    const enum save_mode mode =
        option_value(&call->options, OPTION_FRESH) ? SAVE_FRESH : SAVE_SUPERSEDE;
    struct save_file file;
    struct merger merger;
    if (!save_open(&file, output, mode, LINKSIM_VERSION, &call->arena, &call->error) ||
        !add_parts(call, &merger) || !check_all_there(call, &merger))
        return false;
    merge_finish(&merger);
    const bool saved =
        check_replaceable(call, &merger, &file) && save_results(&file, &merger.sum, &call->error);
    if (*file.warning)
        print_message("warning: ", file.warning);
    if (!saved)
        return false;
    print_releases(output, file.releases);
    if (table_format(call) == LINKSIM_BRIEF)
        export_brief(&merger.sum, &call->out);
    else
        export_table(&merger.sum, &call->out);
    return judge_results(call, &merger.sum);
}
