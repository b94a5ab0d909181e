/* `linksim run` as a process: its signals, and its part among the ranks of an mpirun. */
#include "sim/cli/ranks.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/units.h"
#include "sim/engine/remote.h"
#include "sim/version.h"

static atomic_int caught_signal;

static void remember_signal(int number)
{
    atomic_store(&caught_signal, number);
}

/* Every such signal only asks for the stop: `timeout` and batch systems send it more than once. */
void catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGXCPU, SIGHUP};
    struct sigaction action = {.sa_handler = remember_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction old;
        sigaction(numbers[i], NULL, &old);
        if (numbers[i] != SIGHUP || old.sa_handler != SIG_IGN) /* nohup */
            sigaction(numbers[i], &action, NULL);
    }
}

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

void report_ranks(const struct coordinator *coordinator)
{
    uint64_t total = 0;
    uint64_t fewest = UINT64_MAX;
    uint64_t most = 0;
    for (int32_t rank = 0; rank < coordinator->cluster->size; rank++) {
        const uint64_t blocks = coordinator->ranks[rank].blocks_done;
        total += blocks;
        fewest = MIN(fewest, blocks);
        most = MAX(most, blocks);
    }
    const double remote = (double)(total - coordinator->ranks[0].blocks_done);
    if (remote > 0)
        fprintf(stderr,
                "%d ranks ran from %.1f%% to %.1f%% of the blocks each. A block took %.0f us to "
                "simulate "
                "and %.1f us to coordinate, so rank 0 could feed about %.0f threads\n",
                coordinator->cluster->size, 100 * (double)fewest / (double)total,
                100 * (double)most / (double)total, 1e6 * coordinator->simulating_s / remote,
                1e6 * coordinator->coordinating_s / remote,
                coordinator->simulating_s / coordinator->coordinating_s);
}
