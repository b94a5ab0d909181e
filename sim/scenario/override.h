/* Changing a scenario's tree by dotted paths, for --set, variants and sweeps. */
#pragma once

#include "core/value.h"
#include "sim/scenario/keys.h"

/* The value at a path, or NULL. *nearest gets the deepest value that lies along the path. */
const struct value *value_at(const struct value *root, const char *path,
                             const struct value **nearest);

/* Puts a copy of `value` at the path; null removes the key, which restores its default. What is
 * created on the way is marked as typed at `origin`, so that an unknown key is reported there. */
bool override_apply(struct value *root, const struct key *table, const char *path,
                    const struct value *value, struct origin origin, struct error *error);

/* Copies the entries of `map` to `flat` under dotted keys, opening those that name a section:
 * {channel: {profile: etu}} becomes {channel.profile: etu}. A repeated path is an error. */
bool override_flatten(const struct value *map, const struct key *table, const char *prefix,
                      struct value *flat, struct error *error);

/* Whether one path is the other or lies below it. */
bool paths_overlap(const char *a, const char *b);

/* The length of the variant's name with which a path starts. It may hold dots, so the longest that
 * exists and fits is taken. `compare` may be NULL. */
size_t variant_length(const struct value *compare, const char *segment);
