/* From a scenario's tree to a settings struct, checked against a key table. */
#pragma once

#include "core/value.h"
#include "sim/scenario/keys.h"

struct binder {
    const struct key *table;
    struct arena *arena; /* for the lists and texts that settings point to */
    struct error *error;
    bool partial;         /* let required keys be absent: a variant may still give them */
    struct text *changes; /* or NULL: gets "path: value" for each key that is not at its default */
    size_t *listed;       /* or NULL: counts the values of all lists, to limit them */
    struct value *doubts; /* or NULL: a map that gets a warning for each path that deserves one */
};

/* Fills `settings`, and the map `resolved` with every key that has a value. */
bool bind_settings(const struct binder *binder, const struct value *scenario, void *settings,
                   struct value *resolved);

/* One key that is neither a section nor a list of records. `path` is for messages. */
bool bind_leaf(const struct binder *binder, const struct key *key, const char *path,
               const struct value *value, void *field, struct value *resolved);

/* "PATH must be ..., not ..." */
bool bind_refuse(const struct binder *binder, const struct key *key, const char *path,
                 const struct value *value);

/* The index of the word that the value spells in some way, or KEY_UNSET. */
int32_t find_choice(const struct value *value, const char *const *words);

/* For KEY_OPTIONS. The keys are sorted, so that their order does not make another study. */
bool bind_options(const struct binder *binder, const struct key *key, const char *path,
                  const struct value *value, const struct value **options, struct value *resolved);
