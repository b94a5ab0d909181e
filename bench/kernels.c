/* Kernels alone, on each instruction set that the CPU has, beside what they replace. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "bench/bench.h"
#include "core/units.h"

static float draw_with_gsl(uint64_t count, struct arena *arena)
{
    (void)arena;
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    double sum = 0;
    for (uint64_t i = 0; i < 2 * count; i++)
        sum += gsl_ran_gaussian_ziggurat(rng, M_SQRT1_2);
    gsl_rng_free(rng);
    return (float)sum;
}

struct contest {
    const char *name, *unit;
    uint64_t count;
    double size; /* of one, in units */
    kernel *own[ISA_COUNT];

    const char *rival_name;
    kernel *rival; /* or NULL, for the peer's work of that name */
    double rival_size;
    struct workload quality; /* whose errors go beside the peer's */
};

static double pace_of(kernel *run, uint64_t count)
{
    struct arena arena = {0};
    const double start = cpu_seconds();
    if (isnan(run(count, &arena)))
        give_up("out of memory");
    const double rate = (double)count / (cpu_seconds() - start);
    arena_free(&arena);
    return rate;
}

static void hold(const struct contest *contest, const struct request *request)
{
    double rates[ISA_COUNT][ROUNDS] = {0};
    double rivals[ROUNDS];
    double rival_errors = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const struct pace rival =
            contest->rival ? (struct pace){pace_of(contest->rival, contest->count / 4), NAN}
                           : run_peer(request, contest->rival_name);
        rivals[round] = rival.rate * contest->rival_size;
        rival_errors += rival.errors / ROUNDS;
        for (int isa = ISA_COUNT - 1; isa >= 0; isa--)
            if (contest->own[isa])
                rates[isa][round] =
                    contest->size *
                    pace_of(contest->own[isa], contest->count >> (ISA_COUNT - 1 - isa));
    }
    printf("%s, in %s\n", contest->name, contest->unit);
    for (int isa = 0; isa < ISA_COUNT; isa++) {
        if (!contest->own[isa])
            continue;
        printf("  %-10s %8.1f", isa_name((enum isa)isa), median(rates[isa]));
        if (rivals[0] > 0)
            printf("  %.1f times the %.1f of %s", median_ratio(rates[isa], rivals), median(rivals),
                   contest->rival ? contest->rival_name : "the peer");
        printf("\n");
    }
    if (!isnan(rival_errors))
        printf("  block errors at %s: %.3g, the peer's %.3g\n", contest->quality.name,
               run_workload(&contest->quality, request->isa, 1024).errors, rival_errors);
}

void time_kernels(const struct request *request)
{
    static const struct noise_kernels *const noise[ISA_COUNT] = ISA_TABLE(noise_kernels);
    static const struct part_kernels *const parts[ISA_COUNT] = ISA_TABLE(part_kernels);
    struct contest contests[] = {
        {"complex Gaussian noise",
         "M/s",
         40000000,
         1e-6,
         {0},
         "GSL's ziggurat on taus2",
         draw_with_gsl,
         1e-6},
        {"that noise with SLEEF's functions", "M/s", 40000000, 1e-6},
        {"turbo decoder, 6144 bits, 6 iterations",
         "Mb/s",
         4096,
         6144e-6,
         {0},
         "turbo",
         NULL,
         6144e-6,
         {"Eb/N0 0.7 dB",
          "{link: modem, modem: {modulation: bpsk, code: turbo, block_bits: 6144}, sweep: "
          "{ebn0_db: 0.7}}",
          NULL, 1, .metric = "bler"}},
        {"LDPC decoder, 64800 bits at rate 8/15, 20 iterations",
         "Mb/s",
         256,
         34560e-6,
         {0},
         "ldpc",
         NULL,
         32400e-6,
         {"Eb/N0 1.1 dB",
          "{link: modem, modem: {code: ldpc, outer_code: none, iterations: 20}, sweep: {ebn0_db: "
          "1.1}}",
          NULL, 1, .metric = "bler"}},
        {"DFT of 300 points, from lanes to lanes",
         "M/s",
         320000,
         1e-6,
         {0},
         "FFTW",
         parts[request->isa]->of[PART_FFTW],
         1e-6},
    };
    for (int isa = 0; isa < ISA_COUNT && isa_supported((enum isa)isa); isa++) {
        kernel *const own[] = {noise[isa]->own, noise[isa]->sleef, parts[isa]->of[PART_TURBO],
                               parts[isa]->of[PART_LDPC], parts[isa]->of[PART_DFT]};
        for (size_t i = 0; i < COUNT_OF(contests); i++)
            contests[i].own[isa] = own[i];
    }
    for (size_t i = 0; i < COUNT_OF(contests); i++)
        if (strstr(contests[i].name, request->word))
            hold(&contests[i], request);
}
