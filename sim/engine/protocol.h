/* What rank 0, the coordinator, and the other ranks say to each other. All run the same version on
 * the same kind of machine, so structs travel as they are.
 *
 *     STUDY > < HELLO    for each curve: CURVE > < READY, BLOCK > < TALLIES ..., END > < DONE LEAVE
 * >
 */
#pragma once

#include "sim/engine/cluster.h"

enum message_kind {
    /* From the coordinator. */
    MESSAGE_STUDY, /* texts, each with its zero: the run's name, "rounded" or "", the file's name,
                      each --set, ""; then the file */
    MESSAGE_CURVE, /* its index as a uint64_t, then each point's SNR */
    MESSAGE_BLOCK, /* struct block_head, then its points */
    MESSAGE_END,
    MESSAGE_LEAVE,

    /* To the coordinator. */
    MESSAGE_HELLO, /* struct hello */
    MESSAGE_READY,
    MESSAGE_TALLIES, /* struct block_head, then its tallies */
    MESSAGE_DONE,
    MESSAGE_FAILED,    /* struct error, in place of HELLO or READY, or after it */
    MESSAGE_SIGNALLED, /* the signal's number as an int */
};

struct hello {
    int32_t threads, isa;
};

struct block_head {
    uint64_t place; /* in the coordinator's ring */
    uint64_t first, end;
    double seconds;
};

/* Blocks that a rank holds for each thread, so that none waits for the network. */
enum { BLOCKS_PER_THREAD = 3 };

static inline void cluster_tell(struct cluster *cluster, int32_t rank, enum message_kind kind,
                                const void *bytes, size_t count)
{
    cluster_post(cluster, rank, (int32_t)kind, (struct bytes){bytes, count}, (struct bytes){0});
}
