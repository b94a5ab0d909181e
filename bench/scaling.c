/* Time and memory of the whole program when one size of its job grows tenfold, when it gets two
 * threads, and when it exports trials. */
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/bench.h"
#include "core/clock.h"
#include "core/file.h"
#include "core/units.h"

static const char pucch[] = "{link: pucch, channel: {profile: flat}, sweep: {snr_db: 0}, receiver: "
                            "{estimator: matched, dtx: none}, stop: {trials: 2e5}}";
static const char pusch[] = "{link: pusch, cell: {n_prb: 100}, pusch: {mcs: 16, n_prb: 10}, "
                            "channel: {profile: eva}, sweep: {snr_db: 30}, stop: {trials: 1024}}";

static const struct {
    const char *name, *scenario, *small, *large;
} cases[] = {
    {"trials, pucch", pucch, "stop.trials=5e5", "stop.trials=5e6"},
    {"points, pucch", pucch, "sweep.snr_db={from: 1, to: 10}",
     "sweep.snr_db={from: 1, to: 10.9, step: 0.1}"},
    {"variants, pucch", pucch, "sweep.cell.id=[1, 2]", "sweep.cell.id={from: 1, to: 20}"},
    {"allocation, pusch", pusch, "pusch.n_prb=10", "pusch.n_prb=100"},
    {"a small scenario, pucch", pucch, "stop.trials=1e3", "stop.trials=1e4"},
};

struct cost {
    double seconds[ROUNDS], cpu_seconds[ROUNDS], megabytes;
};

static const char scenario[] = WORK_DIR "/scaling.yaml";
static const char exported[] = WORK_DIR "/exported.h5";
static const char *const results[] = {WORK_DIR "/scaling.h5", WORK_DIR "/scaling_2.h5"};

static void save_scenario(const char *text)
{
    struct error error;
    if (!file_replace(scenario, text, strlen(text), &error))
        give_up(error.message);
}

static pid_t start_program(const char *const *arguments)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    if (posix_spawn(&child, LINKSIM, &actions, NULL, (char *const *)arguments, environ) != 0)
        give_up("linksim did not start");
    posix_spawn_file_actions_destroy(&actions);
    return child;
}

static void await_program(pid_t child, double start, int round, struct cost *cost)
{
    int status = 0;
    struct rusage usage;
    if (wait4(child, &status, 0, &usage) < 0 || status != 0)
        give_up("linksim failed");
    cost->megabytes = (double)usage.ru_maxrss / 1024;
    cost->seconds[round] = clock_seconds() - start;
    cost->cpu_seconds[round] = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                               1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

/* One process, or two at once. */
static void run_program(size_t processes, const char *threads, const char *change, int round,
                        struct cost *cost)
{
    const double start = clock_seconds();
    pid_t children[COUNT_OF(results)] = {0};
    for (size_t i = 0; i < processes; i++) {
        const char *const arguments[] = {LINKSIM,    "run",     scenario,  "-o",
                                         results[i], "--fresh", "--quiet", "--threads",
                                         threads,    "--set",   change,    NULL};
        children[i] = start_program(arguments);
    }
    for (size_t i = 0; i < processes; i++)
        await_program(children[i], start, round, cost);
}

/* Two processes share nothing, so they show what the machine's second core is worth. */
static void time_threads(void)
{
    struct cost one;
    struct cost threads;
    struct cost processes;
    save_scenario(pucch);
    for (int round = 0; round < ROUNDS; round++) {
        run_program(1, "1", "stop.trials=8e6", round, &one);
        run_program(1, "2", "stop.trials=8e6", round, &threads);
        run_program(2, "1", "stop.trials=4e6", round, &processes);
    }
    printf("two threads, pucch: %.2f times the rate of one; two processes %.2f\n",
           median_ratio(one.seconds, threads.seconds),
           median_ratio(one.seconds, processes.seconds));
}

/* With all its usual arrays, until the file is on the disk. */
static void time_export(void)
{
    static const char *const trials[] = {"1e4", "1e5"};
    struct cost costs[COUNT_OF(trials)];
    save_scenario("{link: pucch, channel: {profile: flat}, sweep: {snr_db: 0}}");
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < COUNT_OF(trials); i++) {
            const char *const arguments[] = {LINKSIM,   "export",  scenario,   "-o",      exported,
                                             "--fresh", "--quiet", "--trials", trials[i], NULL};
            const double start = clock_seconds();
            await_program(start_program(arguments), start, round, &costs[i]);
            remove(exported);
        }
    }
    printf("export, pucch: %.0f trials/s of CPU time, %.0f of wall time; %.0f to %.0f MB for ten "
           "times the trials\n",
           1e5 / median(costs[1].cpu_seconds), 1e5 / median(costs[1].seconds), costs[0].megabytes,
           costs[1].megabytes);
}

void time_scaling(const struct request *request)
{
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct cost small;
        struct cost large;
        if (!strstr(cases[i].name, request->word))
            continue;
        save_scenario(cases[i].scenario);
        for (int round = 0; round < ROUNDS; round++) {
            run_program(1, "1", cases[i].small, round, &small);
            run_program(1, "1", cases[i].large, round, &large);
        }
        printf("ten times: %-26s %.3f to %.3f s (%.1f times)  %.0f to %.0f MB\n", cases[i].name,
               median(small.seconds), median(large.seconds),
               median_ratio(large.seconds, small.seconds), small.megabytes, large.megabytes);
    }
    if (strstr("two threads, pucch", request->word))
        time_threads();
    if (strstr("export, pucch", request->word))
        time_export();
}
