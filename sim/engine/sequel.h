/* A run as the sequel to what its results file already holds. */
#pragma once

#include "results/save.h"
#include "sim/engine/study.h"

struct sequel {
    bool same_scenario;   /* the file is finished, and has this very text */
    double trials_before; /* of all points */
};

/* Carries the file's results, if there are any, into the study. A file that cannot be written is
 * refused unless it has every trial that the study asks for. */
bool sequel_begin(struct sequel *sequel, struct study *study, struct save_file *file,
                  struct error *error);

/* After the run: whether the file lacks something that it can be given. */
bool sequel_needs_saving(const struct sequel *sequel, const struct study *study,
                         const struct save_file *file);
