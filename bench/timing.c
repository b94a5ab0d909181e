#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "bench/bench.h"
#include "core/clock.h"
#include "sim/engine/engine.h"

_Noreturn void give_up(const char *message)
{
    fprintf(stderr, "%s\n", message);
    exit(EXIT_FAILURE);
}

double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

double median(const double rounds[ROUNDS])
{
    double copy[ROUNDS];
    memcpy(copy, rounds, sizeof copy);
    return gsl_stats_median(copy, 1, ROUNDS);
}

double median_ratio(const double own[ROUNDS], const double other[ROUNDS])
{
    double ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = own[round] / other[round];
    return median(ratios);
}

struct pace run_workload(const struct workload *workload, enum isa isa, double trials)
{
    struct arena arena = {0};
    struct error error;
    struct study study;
    const char *const sets[] = {arena_printf(&arena, "stop={trials: %.0f}", trials),
                                workload->change};
    const struct scenario_source source = {workload->name, workload->scenario,
                                           strlen(workload->scenario), workload->change ? 2 : 1,
                                           sets};
    const struct engine_options options = {.isa = isa, .threads = workload->threads};
    double (*const now)(void) = workload->threads > 1 ? clock_seconds : cpu_seconds;
    if (!study_load(&source, STUDY_TO_RUN, &arena, &study, &error))
        give_up(error.message);
    const double start = now();
    if (!engine_run(&study, &options, &error))
        give_up(error.message);
    struct pace pace = {trials / (now() - start), NAN};
    if (workload->metric)
        pace.errors =
            results_rate(&study.results, results_metric(&study.results, workload->metric), 0).value;
    arena_free(&arena);
    return pace;
}

/* The time of the set-up is taken out, so that it weighs little in the result. */
double trials_for(const struct workload *workload, enum isa isa, double seconds)
{
    const double set_up_s = 1 / run_workload(workload, isa, 1).rate;
    double trials = 4;
    while (trials / run_workload(workload, isa, trials).rate <
           fmax(seconds / 2, 8 * fmin(set_up_s, seconds / 4)))
        trials *= 2;
    return trials;
}

FILE *open_command(const char *command, const char *a, const char *b)
{
    setenv("A", a, 1);
    setenv("B", b, 1);
    FILE *pipe = popen(command, "r"); // NOLINT(cert-env33-c)
    if (!pipe)
        give_up("cannot start a shell");
    return pipe;
}

struct pace run_peer(const struct request *request, const char *work)
{
    const char *program = work && strcmp(work, "itpp") == 0 ? ITPP_PROGRAM : request->peer;
    if (!program || !work)
        return (struct pace){0, NAN};
    FILE *pipe = open_command("\"$A\" \"$B\"", program, work);
    char line[128] = "";
    if (!fgets(line, sizeof line, pipe) || pclose(pipe) != 0)
        give_up("the peer gave no rate");
    char *rest = NULL;
    char *end = NULL;
    const double rate = strtod(line, &rest);
    const double errors = strtod(rest, &end);
    return (struct pace){rate, end > rest ? errors : (double)NAN};
}
