/* Usage: linksim_bench [--peer PROGRAM] [WORD]. docs/performance.md explains the output. */
#include "bench/bench.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "core/clock.h"
#include "core/units.h"
#include "sim/engine/engine.h"

enum { ROUNDS = 7, MOST_WORKLOADS = 64 };
static const double round_s = 0.3;

static double seconds(int32_t threads)
{
    return threads > 1 ? clock_seconds() : (double)clock() / CLOCKS_PER_SEC;
}

static double median(const double rounds[ROUNDS])
{
    double copy[ROUNDS];
    memcpy(copy, rounds, sizeof copy);
    return gsl_stats_median(copy, 1, ROUNDS);
}

/* The machine's speed drifts, so ratios are taken within each round. */
static double median_ratio(const double own[ROUNDS], const double other[ROUNDS])
{
    double ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = own[round] / other[round];
    return median(ratios);
}

static _Noreturn void give_up(const char *message)
{
    fprintf(stderr, "%s\n", message);
    exit(EXIT_FAILURE);
}

/* Trials per second, with the plan's set-up included. */
static double time_workload(const struct workload *workload, enum isa isa, double trials)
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
    if (!study_load(&source, STUDY_TO_RUN, &arena, &study, &error))
        give_up(error.message);
    const double start = seconds(workload->threads);
    if (!engine_run(&study, &options, &error))
        give_up(error.message);
    const double elapsed = seconds(workload->threads) - start;
    arena_free(&arena);
    return trials / elapsed;
}

static double trials_for_a_round(const struct workload *workload, enum isa isa)
{
    double trials = 1024; /* with fewer, the set-up of a wide PUSCH would weigh in */
    while (trials / time_workload(workload, isa, trials) < round_s / 2)
        trials *= 2;
    return trials;
}

/* The peer prints its trials per second. */
static double time_peer(const char *program, const char *work)
{
    setenv("LINKSIM_PEER", program, 1);
    setenv("LINKSIM_WORK", work, 1);
    FILE *pipe = popen("\"$LINKSIM_PEER\" \"$LINKSIM_WORK\"", "r"); // NOLINT(cert-env33-c)
    char line[128] = "";
    if (!pipe || !fgets(line, sizeof line, pipe) || pclose(pipe) != 0)
        give_up("the peer gave no rate");
    return strtod(line, NULL);
}

struct timing {
    double trials, own[ROUNDS], peer[ROUNDS];
};

static void print_workload(size_t index, const struct timing *timings)
{
    const struct workload *workload = &workloads[index];
    printf("%-46s %10.0f trials/s", workload->name, median(timings[index].own));
    for (size_t other = 0; workload->against && other < index; other++)
        if (strcmp(workloads[other].name, workload->against) == 0 && timings[other].trials > 0)
            printf("  %.2f times the rate of '%s'",
                   median_ratio(timings[index].own, timings[other].own), workload->against);
    if (timings[index].peer[0] > 0)
        printf("  %.1f times the peer's %.0f",
               median_ratio(timings[index].own, timings[index].peer), median(timings[index].peer));
    printf("\n");
}

/* Those whose name holds the word, and those that they are compared with. */
static bool is_wanted(size_t index, const char *word)
{
    bool wanted = strstr(workloads[index].name, word) != NULL;
    for (const struct workload *other = workloads; other->name; other++)
        wanted |= strstr(other->name, word) && other->against &&
                  strcmp(other->against, workloads[index].name) == 0;
    return wanted;
}

static void time_workloads(enum isa isa, const char *peer, const char *word)
{
    static struct timing timings[MOST_WORKLOADS];
    for (size_t i = 0; workloads[i].name; i++)
        if (is_wanted(i, word))
            timings[i].trials = trials_for_a_round(&workloads[i], isa);
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; workloads[i].name; i++) {
            if (timings[i].trials == 0)
                continue;
            timings[i].own[round] = time_workload(&workloads[i], isa, timings[i].trials);
            if (peer && workloads[i].peer)
                timings[i].peer[round] = time_peer(peer, workloads[i].peer);
        }
    }
    for (size_t i = 0; workloads[i].name; i++)
        if (timings[i].trials > 0)
            print_workload(i, timings);
}

static float draw_with_gsl(uint64_t count)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    double sum = 0;
    for (uint64_t i = 0; i < 2 * count; i++)
        sum += gsl_ran_gaussian_ziggurat(rng, M_SQRT1_2);
    gsl_rng_free(rng);
    return (float)sum;
}

static void time_noise(enum isa isa)
{
    static const struct noise_kernels *const kernels[ISA_COUNT] = ISA_TABLE(noise_kernels);
    float (*const generators[])(uint64_t) = {draw_with_gsl, kernels[isa]->sleef, kernels[isa]->own};
    static const char *const names[] = {"GSL's ziggurat on taus2", "Philox and SLEEF", "linksim"};
    const uint64_t count = 10000000;
    double rates[COUNT_OF(names)][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            const double start = seconds(1);
            const bool drew = generators[i] && isfinite(generators[i](count));
            rates[i][round] = drew ? (double)count / (seconds(1) - start) : 0;
        }
    }
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (generators[i])
            printf("noise, %-39s %10.0f M complex samples/s  %.1f times GSL\n", names[i],
                   median(rates[i]) / 1e6, median_ratio(rates[i], rates[0]));
}

static double time_part(part_kernel *kernel, uint64_t count)
{
    struct arena arena = {0};
    const double start = seconds(1);
    if (isnan(kernel(count, &arena)))
        give_up("out of memory");
    const double rate = (double)count / (seconds(1) - start);
    arena_free(&arena);
    return rate;
}

static void time_parts(enum isa isa, const char *peer)
{
    static const struct part_kernels *const kernels[ISA_COUNT] = ISA_TABLE(part_kernels);
    struct timing turbo = {0};
    struct timing dft = {0};
    for (int round = 0; round < ROUNDS; round++) {
        turbo.own[round] = time_part(kernels[isa]->turbo, 6400);
        turbo.peer[round] = peer ? time_peer(peer, "turbo") : 0;
        dft.own[round] = time_part(kernels[isa]->dft, 160000);
        dft.peer[round] = time_part(kernels[isa]->fftw, 160000);
    }
    printf("%-46s %10.0f Mb/s", "parts, turbo decoder", median(turbo.own) * 6144e-6);
    if (peer)
        printf("  %.1f times the peer's %.0f", median_ratio(turbo.own, turbo.peer),
               median(turbo.peer) * 6144e-6);
    printf("\n%-46s %10.0f transforms/s  %.1f times FFTW\n", "parts, DFT of 300 points",
           median(dft.own), median_ratio(dft.own, dft.peer));
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    const bool with_peer = argc > 2 && strcmp(argv[1], "--peer") == 0;
    const int word_at = with_peer ? 3 : 1;
    const char *word = argc > word_at ? argv[word_at] : "";
    enum isa isa;
    struct error error;
    if (!isa_choose(&isa, &error))
        give_up(error.message);
    printf("Instruction set %s; medians of %d rounds\n", isa_name(isa), ROUNDS);
    if (strstr("noise", word))
        time_noise(isa);
    if (strstr("parts", word))
        time_parts(isa, with_peer ? argv[2] : NULL);
    time_workloads(isa, with_peer ? argv[2] : NULL, word);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("Peak memory %.0f MB\n", (double)usage.ru_maxrss / 1024);
    return EXIT_SUCCESS;
}
