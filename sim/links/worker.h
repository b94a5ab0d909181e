/* One thread's part in a curve: the loop over steps that all links share. */
#pragma once

#include "sim/links/link.h"

/* Trials first .. end - 1, at the points that still run. */
struct block {
    uint64_t first, end;
    size_t point_count;
    uint32_t *points;      /* of the plan */
    struct tally *tallies; /* [position in points][the link's metric] */
    double seconds;        /* that it took */
};

/* A curve that is ready to run. */
struct planned_curve {
    const struct link_kernel *kernel;
    const struct link_facts *facts;
    const struct plan_setup *setup;
    const void *plan;
};

/* One for each instruction set. */
struct worker_kernel {
    /* NULL if memory ran out. */
    struct worker *(*create)(const struct planned_curve *curve, struct arena *arena);

    /* Fills the block's tallies. They are worthless if the setup has been abandoned. */
    void (*run)(struct worker *worker, struct block *block);
};

ISA_DECLARE(struct worker_kernel, worker_kernel);
