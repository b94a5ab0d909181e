/* `linksim list` and `linksim example`. The scenarios are compiled in, so they need no folder. */
#include <string.h>

#include "core/file.h"
#include "core/table.h"
#include "core/units.h"
#include "sim/cli/commands.h"
#include "sim/scenario/yaml_load.h"

static const struct example {
    const char *name, *text;
} examples[] = {
#include "scenarios.inc"
};

bool command_list(struct invocation *call)
{
    struct table table = {.columns = 2};
    bool listed = true;
    for (size_t i = 0; listed && i < COUNT_OF(examples); i++) {
        const struct value *scenario =
            yaml_load(examples[i].text, strlen(examples[i].text), examples[i].name, true,
                      &call->arena, &call->error);
        const struct value *title = value_get(scenario, "title");
        listed = scenario != NULL;
        table_cell(&table, "%s", examples[i].name);
        table_cell(&table, "%s", title ? title->text : "");
    }
    table_finish(&table, "", &call->out);
    return listed;
}

bool command_example(struct invocation *call)
{
    const char *word = call->options.operands.items[0];
    const char *wanted = strcmp(file_extension(word), ".yaml") == 0
                             ? file_with_extension(&call->arena, word, "")
                             : word;
    if (!wanted)
        return FAIL_MEMORY(&call->error);
    const char *names[COUNT_OF(examples) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        names[i] = examples[i].name;
        if (strcmp(wanted, names[i]) == 0) {
            text_append(&call->out, examples[i].text);
            return true;
        }
    }
    const char *nearest = nearest_name(wanted, names);
    if (nearest)
        return FAIL(&call->error, ERROR_INPUT, "no example '%s'; did you mean '%s'?", word,
                    nearest);
    return FAIL(&call->error, ERROR_INPUT, "no example '%s'; 'linksim list' shows them", word);
}
