/* Key tables: the one source for parsing, validation, `linksim keys` and docs/keys.md.
 *
 * A table is an array of struct key that ends with {0}. Each key names the field of a settings
 * struct that receives its value. A key that is absent and has no default leaves KEY_UNSET in an
 * integer or a choice, NaN in a real or a distribution's centre, and an empty list or NULL text. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/distribution.h"
#include "core/lists.h"
#include "core/part.h"
#include "core/text.h"

enum { KEY_UNSET = -1, KEY_LONGEST_PATH = 160, KEY_MOST_CHOICES = 63 };

enum key_type {
    KEY_SECTION,      /* a struct, described by `fields` */
    KEY_RECORDS,      /* struct record_list: a list of such structs */
    KEY_FLAG,         /* bool */
    KEY_INTEGER,      /* int32_t */
    KEY_COUNT,        /* int64_t */
    KEY_SEED,         /* uint64_t: any */
    KEY_REAL,         /* double */
    KEY_CHOICE,       /* an enum: the index into `choices` */
    KEY_TEXT,         /* const char * */
    KEY_DISTRIBUTION, /* struct distribution */
    KEY_INTEGERS,     /* struct number_list: a number, a list or a range */
    KEY_REALS,        /* struct number_list: a number or a list */
    KEY_NAMES,        /* struct name_list: a name or a list */
    KEY_OPTIONS,      /* const struct value *: a mapping of any keys to numbers, flags and text */
    KEY_MAPPING,      /* const struct value *: a name or a mapping, as it was typed */
    KEY_FREE,         /* no field: a mapping whose keys the user chooses */
};

/* A word that stands for a number, such as `high` for a correlation of 0.9. */
struct named_number {
    const char *name;
    double number;
};

struct key {
    const char *name;
    enum key_type type;
    size_t offset;
    const char *help; /* one sentence */
    const char *unit;
    const char *fallback; /* the default, as YAML */
    bool required;
    double min, max;                  /* of each number, both included */
    const char *const *choices;       /* ends with NULL */
    const struct part_entry *parts;   /* in place of choices, for an int32_t */
    const struct named_number *named; /* ends with {0} */
    const struct key *fields;
    size_t record_size;
    size_t most;       /* items in a list */
    bool may_be_empty; /* of records */
};

/* A row of a link's metric table, which ends with {0}. */
struct metric_info {
    const char *name;
    const char *label; /* for an axis */
    const char *help;
};

struct record_list {
    size_t count;
    void *records;
};

/* Whether the user chooses the keys below it. */
static inline bool key_is_open(const struct key *key)
{
    return key->type == KEY_OPTIONS || key->type == KEY_MAPPING || key->type == KEY_FREE;
}

/* The key at a dotted path such as users.0.power_db, or NULL. A path that goes on below a key that
 * is not a section or a list of records gives that key, with *rest at what follows its dot. */
const struct key *key_find(const struct key *table, const char *path, const char **rest);

/* A new table with the keys of both; `shift` is added to the offsets of the second. */
const struct key *key_table_join(const struct key *first, const struct key *second, size_t shift,
                                 struct arena *arena);

/* The words of a choice, which end with NULL; NULL for a key of another type. With `aliases`, the
 * other names of its parts follow. They may be kept in `room`. */
const char *const *key_choices(const struct key *key, bool aliases,
                               const char *room[KEY_MOST_CHOICES + 1]);

/* "a whole number from 1 to 3", "none or lte", ... */
void key_describe_values(const struct key *key, struct text *out);

/* Whether a path segment of that length is a list index. */
bool is_index(const char *segment, size_t length);
