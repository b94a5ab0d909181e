/* What the parts of the benchmark share. docs/performance.md explains its output. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "core/arena.h"
#include "core/isa.h"

/* A scenario to time. Its stop rule is replaced. */
struct workload {
    const char *name, *scenario;
    const char *change;  /* a --set, or NULL */
    int32_t threads;     /* with more than one the time is wall time, else CPU time */
    const char *against; /* an earlier workload to compare with, or NULL */
    const char *peer;    /* the peer's name for the same work, or NULL */
    const char *metric;  /* whose rate goes beside the peer's; with one, its stages are shown too */
};

/* Ends with {0}. */
extern const struct workload workloads[];

/* Does its work `count` times, and returns NaN if memory ran out. */
typedef float kernel(uint64_t count, struct arena *arena);

/* NULL where an instruction set has none. */
struct noise_kernels {
    kernel *own, *sleef; /* complex Gaussians; the second with SLEEF's functions */
};
ISA_DECLARE(struct noise_kernels, noise_kernels);

enum timed_part { PART_TURBO, PART_LDPC, PART_DFT, PART_FFTW, PARTS };
struct part_kernels {
    kernel *of[PARTS];
};
ISA_DECLARE(struct part_kernels, part_kernels);

struct request {
    enum isa isa;
    const char *peer; /* a program, or NULL */
    const char *word; /* that the name of whatever is timed must hold */
};

void time_kernels(const struct request *request);
void time_workloads(const struct request *request);
void time_stages(const struct request *request);
void time_scaling(const struct request *request);

/* ---- timing.c ---- */

enum { ROUNDS = 7 };

/* Trials per second, and the share of them that failed; NaN where that is not known. */
struct pace {
    double rate, errors;
};

_Noreturn void give_up(const char *message);
double cpu_seconds(void);
double median(const double rounds[ROUNDS]);

/* The machine's speed drifts, so ratios are taken within each round. */
double median_ratio(const double own[ROUNDS], const double other[ROUNDS]);

/* With the plan's set-up included. */
struct pace run_workload(const struct workload *workload, enum isa isa, double trials);

/* Enough for about that time. */
double trials_for(const struct workload *workload, enum isa isa, double seconds);

/* A rate of 0 without a program for that work. */
struct pace run_peer(const struct request *request, const char *work);

/* A shell command's standard output; $A and $B hold the two texts. The caller uses pclose. */
FILE *open_command(const char *command, const char *a, const char *b);
