/* What the commands that take a scenario share. */
#include <malloc.h>
#include <omp.h>
#include <string.h>

#include "core/file.h"
#include "core/units.h"
#include "sim/cli/commands.h"
#include "sim/engine/budget.h"
#include "sim/scenario/exact.h"
#include "sim/scenario/yaml_load.h"

enum { MOST_THREADS = 1024 };

void print_warnings(const struct study *study, const struct warning *printed)
{
    for (const struct warning *warning = study->warnings; warning; warning = warning->next) {
        const struct warning *same = printed;
        while (same && strcmp(same->topic, warning->topic) != 0)
            same = same->next;
        if (!warning->withdrawn && !same)
            print_message("", warning->message);
    }
}

bool load_study(struct invocation *call, enum study_purpose purpose, struct study *study)
{
    const struct options *options = &call->options;
    const char *path = options->operands.items[0];
    const char *seed = option_value(options, OPTION_SEED);
    if (seed && !exact_whole(seed, &(uint64_t){0}))
        return FAIL(&call->error, ERROR_INPUT,
                    "--seed must be a whole number from 0 to 18446744073709551615, not '%s'", seed);
    /* The list has room: it was sized for every word of the command line. */
    struct string_list sets = options->given[OPTION_SET];
    if (seed)
        sets.items[sets.count++] = arena_printf(&call->arena, "seed=%s", seed);
    if (call->arena.failed)
        return FAIL_MEMORY(&call->error);

    struct text file = {0};
    bool loaded = file_read(path, YAML_MOST_BYTES, &file, &call->error);
    const struct scenario_source source = {path, text_string(&file), file.length, sets.count,
                                           sets.items};
    loaded = loaded && study_load(&source, purpose, &call->arena, study, &call->error);
    text_free(&file);
    if (loaded)
        print_warnings(study, NULL);
    return loaded;
}

bool choose_machine(struct invocation *call, struct engine_options *engine)
{
    int64_t threads = MIN(omp_get_max_threads(), MOST_THREADS);
    if (!option_integer(&call->options, OPTION_THREADS, 1, MOST_THREADS, &threads, &call->error))
        return false;
    *engine = (struct engine_options){.threads = (int32_t)threads};
    return isa_choose(&engine->isa, &call->error);
}

bool fit_memory(struct invocation *call, const struct study *study, enum study_purpose purpose,
                int32_t processes, struct engine_options *engine)
{
    const struct memory_limits limits = memory_limits();
#ifdef M_ARENA_MAX
    /* glibc would reserve 64 MB of addresses for each thread that allocates, and keep large blocks
     * that were freed. */
    if (isfinite(limits.mapped.bytes)) {
        mallopt(M_ARENA_MAX, 1);
        mallopt(M_MMAP_THRESHOLD, 1 << 17);
    }
#endif
    const struct budget_request request = {purpose, engine->threads,
                                           option_value(&call->options, OPTION_THREADS) != NULL,
                                           processes, engine->isa};
    if (!budget_threads(study, request, &limits, &engine->threads, &call->error))
        return false;
    if (engine->threads < request.threads)
        print_message("warning: ",
                      "the memory does not hold a thread for each core, so fewer are used");
    return true;
}

bool print_value(struct invocation *call, const struct value *value)
{
    if (call->arena.failed)
        return FAIL_MEMORY(&call->error);
    if (option_value(&call->options, OPTION_JSON))
        value_write_json(value, &call->out);
    else
        value_write_yaml(value, &call->out);
    return true;
}
