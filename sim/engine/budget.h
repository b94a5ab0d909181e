/* Whether a study fits the memory, and with how many threads. */
#pragma once

#include "core/memory.h"
#include "sim/engine/study.h"

struct budget_request {
    enum study_purpose purpose; /* only a study that is run needs room for saving */
    int32_t threads;
    bool exactly;      /* else fewer threads will do */
    int32_t processes; /* on this machine, each with as many threads */
    enum isa isa;
};

/* For a study that is loaded, and so counts among what the limits have as used. */
bool budget_threads(const struct study *study, struct budget_request request,
                    const struct memory_limits *limits, int32_t *threads, struct error *error);
