/* Rank 0 under MPI. It alone has the schedule and the files. Beside its own simulating threads, one
 * thread gives each other rank a new block for each that it returns, so fast ranks get more. */
#pragma once

#include "sim/engine/pool.h"
#include "sim/engine/protocol.h"
#include "sim/engine/schedule.h"

struct rank_state {
    uint32_t threads, blocks_held;
    bool ready;
    uint64_t blocks_done;
};

struct coordinator {
    struct cluster *cluster;
    atomic_int *interrupt;    /* set when any rank gets a signal */
    struct rank_state *ranks; /* [rank] */
    size_t other_threads;
    bool mixed_rounding; /* some ranks have the baseline instruction set, and some a better one */

    /* Spent on the other ranks' blocks: by them, and here. */
    double simulating_s, coordinating_s;
};

/* Sends every rank the scenario. Their `run_name`, which stands for the command line, must be the
 * same. */
bool coordinator_start(struct coordinator *coordinator, const struct study *study,
                       const char *run_name, const struct engine_options *options,
                       struct arena *arena, struct error *error);

/* Lets the ranks go, whether it was started or not. */
void coordinator_stop(struct coordinator *coordinator);

/* A curve as this rank's own threads run it. */
struct shared_curve {
    struct schedule *schedule;
    struct pool *pool;
    block_exchange *exchange;
    void (*report)(void *context);
    void *context;
};

/* For each curve: the ranks make their plans, work on it if it comes to that, and drop it. */
void coordinator_announce(struct coordinator *coordinator, struct curve_task task);
bool coordinator_run(struct coordinator *coordinator, const struct shared_curve *curve,
                     struct error *error);
void coordinator_dismiss(struct coordinator *coordinator);
