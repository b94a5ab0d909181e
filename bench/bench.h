#pragma once

#include "core/arena.h"
#include "core/isa.h"

/* A scenario to time. Its stop rule is replaced. */
struct workload {
    const char *name, *scenario;
    const char *change;  /* a --set, or NULL */
    int32_t threads;     /* with more than one the time is wall time, else CPU time */
    const char *against; /* an earlier workload to compare with, or NULL */
    const char *peer;    /* the peer's name for the same work, or NULL */
};

/* Ends with {0}. */
extern const struct workload workloads[];

/* Each draws `count` complex Gaussians and returns something that depends on them. */
struct noise_kernels {
    float (*own)(uint64_t count);
    float (*sleef)(uint64_t count); /* the same generator with SLEEF's functions; or NULL */
};
ISA_DECLARE(struct noise_kernels, noise_kernels);

/* Does its work `count` times, and returns NaN if memory ran out. */
typedef float part_kernel(uint64_t count, struct arena *arena);

struct part_kernels {
    part_kernel *turbo;      /* 6,144 bits, 6 iterations */
    part_kernel *dft, *fftw; /* 300 points, from lanes to lanes */
};
ISA_DECLARE(struct part_kernels, part_kernels);
