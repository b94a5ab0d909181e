/* Saves the results at intervals while a run goes on. */
#pragma once

#include "results/save.h"

/* save_results, with its warning printed. */
bool save_and_warn(struct save_file *file, const struct results *results, struct error *error);

struct checkpoints {
    struct save_file *file;
    double interval_s; /* NaN for one that grows from 1 to 30 s */
    double started_s, next_s;
    bool saved_for_signal, warned;
};

struct checkpoints checkpoints_start(struct save_file *file, double interval_s);

/* Saves if that is due, or if a signal has just come. A failure only draws a warning: the run goes
 * on, and the next save may find room. */
void checkpoints_offer(struct checkpoints *checkpoints, const struct results *results,
                       bool signalled);
