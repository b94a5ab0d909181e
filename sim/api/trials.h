/* The trials of one point, as the reader and the export share them. */
#pragma once

#include "sim/api/handles.h"

struct linksim_trials {
    struct linksim_study *study;
    size_t curve_index;
    struct planned_curve curve;
    void *workspace;
    struct trial_arrays held; /* trials held_from on, if is_held */
    uint64_t held_from;
    bool is_held;
    struct linksim_layout layout;
    struct arena arena;
};

bool trials_check_range(uint64_t first, uint64_t count, struct error *error);

/* linksim_trials_read, inside a call of the interface. */
bool trials_read(struct linksim_trials *trials, uint64_t first, size_t count, void *const *data,
                 struct error *error);
