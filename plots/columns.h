/* What each column of a user's table of points stands for, as told by its heading and its cells. */
#pragma once

#include "plots/heading.h"
#include "results/csv.h"

enum { NO_COLUMN = CSV_MOST_COLUMNS };

/* A column that the user has chosen outright. */
struct column_choice {
    const char *role;    /* x, a metric, or a word of column_roles */
    const char *heading; /* or the column's number, from 1 */
};

extern const char *const column_roles[]; /* ends with NULL */

/* The columns that give one curve for each label. Any but x and y may be NO_COLUMN. */
struct column_set {
    size_t x, y;
    size_t trials; /* if there is one, y counts errors */
    size_t low, high;
    const char *metric;  /* NULL if each row names its own */
    const char *heading; /* for the legend; may be "" */
};

struct columns {
    size_t metric;                 /* the column that names each row's, or NO_COLUMN */
    bool labels[CSV_MOST_COLUMNS]; /* those that tell curves apart */
    bool used[CSV_MOST_COLUMNS];   /* in any way, or skipped at the user's wish */
    struct heading headings[CSV_MOST_COLUMNS];
    size_t set_count;
    struct column_set sets[CSV_MOST_COLUMNS];
};

struct column_request {
    const struct csv *csv;
    const struct figure_names *names;
    size_t panel_count;
    size_t choice_count;
    const struct column_choice *choices;
    struct text *guesses; /* gets a clause for each, behind "; " */
    struct arena *arena;
    struct error *error;
};

bool columns_find(const struct column_request *request, struct columns *columns);

bool column_is_chosen(const struct csv *csv, size_t column, const struct column_choice *choice);

/* Its heading in quotes, or "column 3" if it has none. Never NULL. */
const char *column_title(const struct csv *csv, size_t column, struct arena *arena);

/* The panel of a metric, by any of its names; or panel_count if the figure has none. */
size_t panel_of(const struct figure_names *names, size_t panel_count, const char *metric);
