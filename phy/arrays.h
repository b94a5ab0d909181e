/* The cut at the antennas: what a trial holds there, as named arrays with stated shapes.
 * `linksim keys LINK` lists each link's. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/value.h"

enum { ARRAY_MOST_DIMENSIONS = 5 };

enum array_group {
    ARRAY_OBSERVED, /* a real receiver has it: samples, reference signals, its grant */
    ARRAY_GENIE,    /* a receiver gets it only by asking: the channel, the noise power */
    ARRAY_TRUTH,    /* no receiver gets it: what was sent, and signal and noise apart */
    ARRAY_DECIDED,  /* what the scenario's own receiver made of the trial */
    ARRAY_ANSWER,   /* what a receiver may give back */
};

extern const char *const array_group_names[];

enum array_type {
    ARRAY_COMPLEX, /* float complex */
    ARRAY_REAL,    /* float */
    ARRAY_BIT,     /* uint8_t, 0 or 1 */
    ARRAY_INTEGER, /* int32_t */
};

struct array_info {
    const char *name;
    enum array_group group;
    enum array_type type;
    const char *dimensions[ARRAY_MOST_DIMENSIONS]; /* within one trial; the last runs fastest */
    const char *help;                              /* one sentence */
};

struct array {
    const struct array_info *info;
    size_t rank, shape[ARRAY_MOST_DIMENSIONS];
    size_t size; /* the elements of one trial */
    void *data;  /* [trial][element] */
    bool given;  /* an answer that the receiver has asked to fill */
};

/* Trials first .. first + count - 1 of some arrays. */
struct trial_arrays {
    size_t first, count;
    size_t array_count;
    struct array *arrays;
    const struct value *options; /* the map receiver.options, with its defaults */
};

size_t array_element_bytes(enum array_type type);

/* The elements of a trial, and of those behind it. */
static inline void *array_data(const struct array *array, size_t trial)
{
    return (char *)array->data + trial * array->size * array_element_bytes(array->info->type);
}

/* An answer and an input may have the same name. NULL if there is none. */
struct array *trial_find(const struct trial_arrays *trials, const char *name, bool answer);

/* The elements of an array that the receiver may see, or NULL. */
const void *trial_input(const struct trial_arrays *trials, const char *name);

/* Where the receiver writes an answer, or NULL if the leg takes none of that name. */
void *trial_answer(struct trial_arrays *trials, const char *name);

/* The length of a named dimension; 0 if no array has it. */
size_t trial_extent(const struct trial_arrays *trials, const char *dimension);

/* A numeric option; NaN if there is none. */
double trial_option(const struct trial_arrays *trials, const char *name);
