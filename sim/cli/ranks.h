/* The part of `linksim run` among the ranks of an mpirun. */
#pragma once

#include "sim/cli/commands.h"

struct ranks {
    struct cluster cluster;         /* of one rank if the program runs alone */
    struct coordinator coordinator; /* not yet started */
    const char *run_name;           /* the same on every rank of one run */
};

/* Loads the plug-ins and joins the others. A rank other than 0 returns only once its work is done.
 * `threads` is 0 for the usual number. */
bool ranks_join(struct invocation *call, int32_t threads, struct ranks *ranks);

void ranks_leave(struct ranks *ranks);
