/* What a link uses to judge settings that are valid one by one but may not fit together.
 * Paths are dotted; a message is located at the key, or at the nearest thing that was typed. */
#pragma once

#include "core/value.h"

struct warning {
    const char *topic, *message; /* one warning is kept for each topic */
    bool withdrawn;
    struct warning *next;
};

struct checker {
    const struct value *scenario; /* with a variant's and a sweep's values applied */
    const char *changes;          /* "path: value" of each key that is not at its default */
    double highest_snr_db;        /* on the noise axis; NaN without one */
    bool to_run;                  /* and not only to be checked or traced */
    struct warning **warnings;
    struct arena *arena; /* lives as long as the settings */
    struct error *error;
    struct value *defaults; /* or NULL: a map that gets the paths of check_default */
    bool searches;          /* the sweep is automatic */
    bool importance;        /* sampling is; a link that can do it sets link_facts.weighted */
    const struct receiver *const *receivers; /* the source's */
    const struct receiver **own_receiver;    /* gets the one of those that is chosen */
};

bool check_given(const struct checker *checker, const char *path);

/* Given, and not at its default. */
bool check_changed(const struct checker *checker, const char *path);

/* "users.3.power_db". Never NULL. */
const char *check_path(const struct checker *checker, const char *list, size_t index,
                       const char *key);

/* Its two steps: "users.3" from a list, and "users.3.power_db" from that. Never NULL. */
const char *check_item(const struct checker *checker, const char *list, size_t index);
const char *check_key(const struct checker *checker, const char *section, const char *key);

void check_record(const struct checker *checker, const char *path, const char *format, ...)
    PRINTF_LIKE(3);
#define REFUSE(...) (check_record(__VA_ARGS__), false)

void check_warn(const struct checker *checker, const char *path, const char *format, ...)
    PRINTF_LIKE(3);

/* A warning of that kind, which stands only if no curve of the study clears the key. */
void check_doubt(const struct checker *checker, const char *path, const char *kind, bool cleared,
                 const char *message);

/* Warns "PATH has no effect REASON" if the key is not at its default and no curve of the study uses
 * it. */
void check_effect(const struct checker *checker, const char *path, bool used, const char *reason);

/* For a key whose default is not in its table: says whether it has the value that it would have had
 * anyway, so that writing it out does not make another study. */
void check_default(const struct checker *checker, const char *path, bool at_default);
