/* The processes of one mpirun, and messages between them. This is the only code that knows MPI,
 * and only the thread that joined may call it. MPI ends the whole job on an error of its own. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

struct cluster {
    int32_t rank, size; /* 0 of 1 if the program runs alone */
    int32_t neighbours; /* ranks on this machine, with this one */

    struct letter *oldest, *newest; /* posted, and maybe still on their way */
    char *inbox;
    size_t inbox_size;
};

/* Starts MPI only if a launcher has started several ranks; otherwise it opens nothing. */
bool cluster_join(struct cluster *cluster, struct error *error);
void cluster_leave(struct cluster *cluster);

struct bytes {
    const void *start;
    size_t count;
};

/* Sends a copy of the head and the body as one message, and never waits. Messages between two
 * ranks keep their order. */
void cluster_post(struct cluster *cluster, int32_t rank, int32_t kind, struct bytes head,
                  struct bytes body);

struct message {
    int32_t rank, kind;
    const char *bytes; /* aligned for any type, and valid until the next poll */
    size_t count;
};

/* False if nothing has arrived. */
bool cluster_poll(struct cluster *cluster, struct message *message);

/* Sleeps between polls, where MPI's own wait would take a core from the simulation. */
struct message cluster_wait(struct cluster *cluster);
