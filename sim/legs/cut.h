/* How a leg describes its cut at the antennas. The one description serves receivers in plain C,
 * traces and exported trials. */
#pragma once

#include "phy/arrays.h"

enum { CUT_MOST_DIMENSIONS = 16 };

struct dimension {
    const char *name;
    size_t length;
};

/* A leg that has trials at its antennas, as they are at one point. */
struct cut_view {
    const struct cut *cut; /* NULL if these settings send nothing over the air */
    const void *plan;
    void *work;
    size_t point;
    float noise_amplitude;
};

/* Takes an array's elements in order, for all trials at once: see cut_lanes.h. */
struct array_writer {
    const struct array *array;
    size_t next; /* element */
};

struct array_source {
    struct array_info info;
    void (*fill)(const struct cut_view *view, struct array_writer *out); /* NULL for an answer */
};

/* One for each instruction set. */
struct cut {
    size_t trials;                     /* at the antennas together: LANES, or 1 */
    const struct array_source *arrays; /* ends with {0} */

    /* Names the lengths. An array with a dimension of length 0 is absent under these settings. */
    void (*measure)(const void *plan, struct dimension dimensions[CUT_MOST_DIMENSIONS]);
};

/* The row that every leg has. */
void cut_fill_noise_variance(const struct cut_view *view, struct array_writer *out);
#define NOISE_VARIANCE_ARRAY                                             \
    {                                                                    \
        {"noise_variance", ARRAY_GENIE, ARRAY_REAL,                      \
         .help = "The power of the noise in each element of received."}, \
            cut_fill_noise_variance                                      \
    }

typedef bool array_filter(const struct array_info *info, const void *context);

/* Makes room for cut->trials trials of the arrays that pass. False if memory ran out. */
bool cut_allocate(const struct cut *cut, const void *plan, array_filter *wanted,
                  const void *context, struct trial_arrays *trials, struct arena *arena);

/* Fills those arrays, but for the answers. */
void cut_fill(const struct cut_view *view, const struct trial_arrays *trials);

/* One array, newly filled. NULL if it is absent, or if memory ran out. */
const struct array *cut_take(const struct cut_view *view, const char *name, struct arena *arena);

/* Adds one trial of an array as nested lists, or with `depth` indices the part that they pick. */
void trace_array(struct value *parent, const char *key, const struct array *array, size_t trial,
                 size_t depth, const size_t *indices);
