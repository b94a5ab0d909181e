/* Saves the results at intervals while a run goes on. */
#pragma once

#include "results/results.h"

struct checkpoints {
    const char *path;
    double interval_s; /* NaN for one that grows from 1 to 30 s */
    double started_s, next_s;
    bool saved_for_signal, warned;
};

struct checkpoints checkpoints_start(const char *path, double interval_s);

/* Saves if that is due, or if a signal has just come. A failure only draws a warning: the run goes
 * on, and the next save may find room. */
void checkpoints_offer(struct checkpoints *checkpoints, const struct results *results,
                       bool signalled);
