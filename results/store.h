/* Results in HDF5. docs/results.md specifies the format. */
#pragma once

#include "results/results.h"

enum { STORE_FORMAT_VERSION = 1 };

/* Whether the file has something of its own where an axis of that name would be stored. */
bool store_reserves(const char *name);

/* A whole file in memory. */
struct store_image {
    const char *bytes;
    size_t size;
    uint64_t fingerprint; /* see results/seal.h */
};

/* `path` only names the file in a message. */
bool store_build(const struct results *results, const char *path, struct arena *arena,
                 struct store_image *image, struct error *error);

/* The memory that store_build needs. */
double store_build_bytes(const struct results *results);

/* The memory that results of that size take themselves. */
double store_results_bytes(size_t points, size_t metrics);

/* Replaces the file in one step, and whatever it held. A user's file goes through
 * results/save.h instead. */
bool store_write(const struct results *results, const char *path, struct error *error);

enum store_outcome {
    STORE_READ,
    STORE_READ_EDITED,  /* another program has written to the file */
    STORE_OUT_OF_REACH, /* it may be good, but needs more memory, rights or a newer linksim */
    STORE_UNUSABLE,     /* it is damaged, or not linksim's */
};

/* The last two outcomes come with an error. */
enum store_outcome store_examine(const char *path, struct arena *arena, struct results *results,
                                 struct error *error);

/* The same, for a caller that only reads. */
bool store_read(const char *path, struct arena *arena, struct results *results,
                struct error *error);
