/* What each column of a user's table of points stands for, as told by its heading and its cells. */
#pragma once

#include "results/csv.h"

enum { NO_COLUMN = CSV_MOST_COLUMNS };

struct columns {
    size_t x, metric, low, high;   /* or NO_COLUMN */
    bool labels[CSV_MOST_COLUMNS]; /* those that tell curves apart */
    bool free[CSV_MOST_COLUMNS];   /* the others with numbers */
};

/* `axis` is the name of the figure's horizontal one. */
bool columns_find(const struct csv *csv, const char *axis, struct columns *columns,
                  struct error *error);

/* Whether the heading's first words are the name, as in "SNR in dB" and "BER (paper)". */
bool heading_names(const char *heading, const char *name);
