/* The field's words for what linksim names: one table for keys, choices, metrics and headings. */
#pragma once

#include <stdbool.h>

enum term_kind {
    TERM_KEY,
    TERM_CHOICE,
    TERM_METRIC,
    TERM_COLUMN, /* of a table of points: counts, bars and notes */
};

/* Without a remark, the words mean the same as the name. With one, they mean something close to
 * it. Without a name, they mean something that linksim does not have. */
struct term {
    enum term_kind kind;
    const char *name;
    const char *words; /* parted by spaces */
    const char *remark;
    bool stands_in; /* so close that a table along it is drawn, with a note */
};

extern const char *const noise_axis_names[]; /* ends with NULL */

enum unit_rule { UNIT_REQUIRED, UNIT_OPTIONAL }; /* whether `doppler` spells doppler_hz */

/* Whether the word has the name's letters and digits, as Eb/N0 (dB) has those of ebn0_db. */
bool spells(const char *word, const char *name, enum unit_rule rule);

/* The term that has the word as its name or among its words, or NULL. */
const struct term *term_find(enum term_kind kind, const char *word, enum unit_rule rule);

/* Whether the word spells the name or one of its true synonyms. */
bool means(enum term_kind kind, const char *word, const char *name, enum unit_rule rule);

/* The name that the word means, from a NULL-terminated list; or NULL. */
const char *meant_name(enum term_kind kind, const char *word, const char *const *names,
                       enum unit_rule rule);

/* Whether a word in lower case is one of a list that is parted by spaces. */
bool is_among(const char *word, const char *words);

bool is_unit(const char *word);

/* The unit behind a name's last underscore, as the hz of doppler_hz; else the name's end. */
const char *unit_of(const char *name);

/* For a metric that may belong to one user or pipe: whether fer.2 means bler.2. */
bool means_metric(const char *word, const char *name);
