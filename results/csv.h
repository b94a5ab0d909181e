/* A table of text as people and spreadsheets save it: in any encoding of core/encoding.h, with
 * commas, semicolons, tabs, bars or spaces, and with titles, comments and empty rows around it. */
#pragma once

#include "core/arena.h"

enum { CSV_MOST_BYTES = 1 << 22, CSV_MOST_COLUMNS = 64, CSV_MOST_ROWS = 20000 };

struct csv_row {
    unsigned line;
    const char **cells; /* [column]; "" where there is none */
};

struct csv {
    const char *name;
    size_t column_count, row_count;
    const char **headings; /* [column]; "" if the table has none */
    const char **above;    /* [column]: the line of headings over those, likewise */
    bool in_percent[CSV_MOST_COLUMNS];
    struct csv_row *rows;
    size_t aside_count;
    unsigned *asides; /* the lines among the rows that are none: remarks, sums, rows in comments */
    bool guessed_encoding;
    bool decimal_comma; /* is allowed, since commas do not part the cells */
};

bool csv_parse(const char *name, const char *bytes, size_t length, struct arena *arena,
               struct csv *csv, struct error *error);

/* Also takes a percentage. */
bool csv_number(const struct csv *csv, const char *cell, double *number);
