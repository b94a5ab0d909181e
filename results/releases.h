/* The record of which releases have written to a results file. */
#pragma once

#include "core/text.h"
#include "results/results.h"

/* Adds a copy of the name unless it is there. False if memory ran out. */
bool releases_add(struct releases *releases, const char *name, struct arena *arena);

/* If there are several, appends a sentence that names them, and is true. */
bool releases_describe(struct releases releases, const char *path, struct text *out);
