/* `linksim run` as a process: its part among the ranks of an mpirun. */
#include <stdlib.h>
#include <unistd.h>

#include "core/units.h"
#include "sim/cli/run.h"
#include "sim/cli/signals.h"
#include "sim/engine/remote.h"
#include "sim/version.h"

/* All of the command line that says which run this is. */
static const char *name_run(struct invocation *call)
{
    static const enum option_id telling[] = {OPTION_OUTPUT, OPTION_SET, OPTION_SEED, OPTION_SHARD};
    struct text name = {0};
    text_printf(&name, LINKSIM_VERSION " %s", call->options.operands.items[0]);
    for (size_t i = 0; i < COUNT_OF(telling); i++)
        for (size_t n = 0; n < call->options.given[telling[i]].count; n++)
            text_printf(&name, " %zu:%s", i, call->options.given[telling[i]].items[n]);
    const char *text = text_finish(&name, &call->arena);
    return text ? text : "";
}

bool command_run(struct invocation *call)
{
    struct cluster cluster = {.size = 1, .neighbours = 1};
    struct run_setting setting = {.coordinator = {&cluster, &caught_signal},
                                  .name = name_run(call)};
    struct engine_options *engine = &setting.engine;
    if (!choose_machine(call, engine) ||
        (!option_value(&call->options, OPTION_NO_MPI) && !cluster_join(&cluster, &call->error)))
        return false;
    engine->interrupt = &caught_signal;
    if (cluster.neighbours > 1 && !option_value(&call->options, OPTION_THREADS) &&
        !getenv("OMP_NUM_THREADS"))
        engine->threads = (int32_t)MAX(
            MIN(engine->threads, sysconf(_SC_NPROCESSORS_ONLN) / cluster.neighbours), 1);
    bool done = true;
    if (cluster.rank == 0) {
        done = run_study(call, &setting);
        coordinator_stop(&setting.coordinator);
    } else {
        catch_signals();
        remote_serve(&cluster, setting.name, engine);
    }
    cluster_leave(&cluster);
    return done;
}
