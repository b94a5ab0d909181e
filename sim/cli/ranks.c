#include "sim/cli/ranks.h"

#include "core/units.h"
#include "sim/cli/signals.h"
#include "sim/engine/remote.h"

/* All that says which run this is. */
static const char *name_run(struct invocation *call, const struct receiver *const *receivers)
{
    static const enum option_id telling[] = {OPTION_OUTPUT, OPTION_SET, OPTION_SEED, OPTION_SHARD};
    struct text name = {0};
    text_printf(&name, "%s %s", linksim_version(), call->options.operands.items[0]);
    for (size_t i = 0; i < COUNT_OF(telling); i++)
        for (size_t n = 0; n < call->options.given[telling[i]].count; n++)
            text_printf(&name, " %zu:%s", i, call->options.given[telling[i]].items[n]);
    for (; *receivers; receivers++)
        text_printf(&name, " %s;%s", (*receivers)->part.name, (*receivers)->version);
    const char *text = text_finish(&name, &call->arena);
    return text ? text : "";
}

bool ranks_join(struct invocation *call, int32_t threads, struct ranks *ranks)
{
    static atomic_int interrupt;
    struct engine_options engine = {.interrupt = &interrupt};
    const struct receiver *const *receivers =
        load_plugins(call) ? api_wrap_receivers(call->receivers, &call->arena, &call->error) : NULL;
    if (!receivers || !isa_choose(&engine.isa, &call->error))
        return false;
    *ranks =
        (struct ranks){{.size = 1, .neighbours = 1}, {&ranks->cluster}, name_run(call, receivers)};
    if (!option_value(&call->options, OPTION_NO_MPI) &&
        !cluster_join(&ranks->cluster, &call->error))
        return false;
    if (ranks->cluster.rank == 0)
        return true;
    engine.threads = threads ? threads : api_usual_threads(ranks->cluster.neighbours);
    catch_signals(&interrupt);
    remote_serve(&ranks->cluster, ranks->run_name, receivers, &engine);
    return true;
}

void ranks_leave(struct ranks *ranks)
{
    if (ranks->cluster.rank == 0)
        coordinator_stop(&ranks->coordinator);
    cluster_leave(&ranks->cluster);
}
