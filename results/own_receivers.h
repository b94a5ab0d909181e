/* The record of the receivers that are not built in. It is a line of a curve's settings, so that a
 * study neither continues nor merges under another version. */
#pragma once

#include "core/value.h"
#include "results/results.h"

/* `genie` may be NULL, and ends with NULL. No text holds a semicolon or a line end. */
void own_receiver_line(const char *name, const char *version, const char *const *genie,
                       struct text *out);

/* That line of a curve's settings, from the name on; or NULL. */
const char *own_receiver_in(const char *settings);

/* name, version, and genie: the arrays that it was told, parted by commas */
extern const char *const own_receiver_fields[3];

/* A list with a map of those texts for each such receiver. The arena tells of a failure. */
struct value *own_receivers(const struct results *results, struct arena *arena);
