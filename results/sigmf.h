/* Complex baseband samples as a SigMF recording. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/arena.h"

struct recording {
    double sample_rate_hz; /* 0 if the samples have no time scale */
    uint32_t channels;
    size_t count;
    float complex *samples; /* [count][channel] */
};

/* The two files of a recording. `name` may already have one of their endings. */
struct sigmf_paths {
    const char *data, *meta;
};

/* Also finds out whether they can be written. */
bool sigmf_paths_for(const char *name, struct arena *arena, struct sigmf_paths *paths,
                     struct error *error);

bool sigmf_write(const struct recording *recording, const char *description, const char *recorder,
                 struct sigmf_paths paths, struct error *error);
