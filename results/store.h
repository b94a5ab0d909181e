/* Results in HDF5. docs/results.md specifies the format. */
#pragma once

#include "results/results.h"

enum { STORE_FORMAT_VERSION = 1 };

/* Whether the file has something of its own where an axis of that name would be stored. */
bool store_reserves(const char *name);

/* Replaces the file in one step: after any failure it is the old one, or absent. */
bool store_write(const struct results *results, const char *path, struct error *error);

/* Whether another program has written to the file that `results` were read from. */
bool store_was_edited(const char *path, const struct results *results);

bool store_read(const char *path, struct arena *arena, struct results *results,
                struct error *error);
