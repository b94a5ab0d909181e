/* Whole links through the engine, beside their peers. */
#include <math.h>
#include <string.h>

#include "bench/bench.h"

enum { MOST_WORKLOADS = 64 };
static const double round_s = 0.3;

struct timing {
    double trials, own[ROUNDS], with_avx2[ROUNDS], peer[ROUNDS];
    double errors, peer_errors;
};

static void print_workload(size_t index, const struct timing *timings)
{
    const struct workload *workload = &workloads[index];
    const struct timing *timing = &timings[index];
    printf("%-46s %10.*f trials/s", workload->name, median(timing->own) < 100 ? 2 : 0,
           median(timing->own));
    if (timing->with_avx2[0] > 0)
        printf("  AVX2 %.*f", median(timing->own) < 100 ? 2 : 0, median(timing->with_avx2));
    for (size_t other = 0; workload->against && other < index; other++)
        if (strcmp(workloads[other].name, workload->against) == 0 && timings[other].trials > 0)
            printf("  %.2f times the rate of '%s'", median_ratio(timing->own, timings[other].own),
                   workload->against);
    if (timing->peer[0] > 0)
        printf("  %.1f times the peer's %.0f; %s %.3g, the peer's %.3g",
               median_ratio(timing->own, timing->peer), median(timing->peer), workload->metric,
               timing->errors, timing->peer_errors);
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

void time_workloads(const struct request *request)
{
    static struct timing timings[MOST_WORKLOADS];
    for (size_t i = 0; workloads[i].name; i++)
        if (is_wanted(i, request->word))
            timings[i].trials = trials_for(&workloads[i], request->isa,
                                           workloads[i].threads > 1 ? 3 * round_s : round_s);
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; workloads[i].name; i++) {
            struct timing *timing = &timings[i];
            if (timing->trials == 0)
                continue;
            if (workloads[i].metric && request->isa == ISA_AVX512)
                timing->with_avx2[round] =
                    run_workload(&workloads[i], ISA_AVX2, timing->trials).rate;
            const struct pace peer = run_peer(request, workloads[i].peer);
            const struct pace own = run_workload(&workloads[i], request->isa, timing->trials);
            timing->own[round] = own.rate;
            timing->errors = own.errors;
            timing->peer[round] = peer.rate;
            timing->peer_errors += peer.errors / ROUNDS;
        }
    }
    for (size_t i = 0; workloads[i].name; i++)
        if (timings[i].trials > 0)
            print_workload(i, timings);
}
