/* A rank other than 0 under MPI. It simulates the blocks that it is sent, and touches no file. */
#pragma once

#include "phy/receiver.h"
#include "sim/engine/options.h"
#include "sim/engine/protocol.h"

/* Returns when the coordinator lets it go. Failures and signals are the coordinator's to report. */
void remote_serve(struct cluster *cluster, const char *run_name,
                  const struct receiver *const *receivers, const struct engine_options *options);
