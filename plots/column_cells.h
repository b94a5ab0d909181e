/* What the cells of a column tell about it. */
#pragma once

#include "results/csv.h"

bool column_is_empty(const struct csv *csv, size_t column);
bool column_is_numeric(const struct csv *csv, size_t column);

/* Whether its numbers all lie from 0 to 1, and some strictly between. */
bool column_holds_rates(const struct csv *csv, size_t column);

/* The numbering of the rows, as pandas and R save it. */
bool column_is_index(const struct csv *csv, size_t column);

/* How many rows differ in the columns that are marked. SIZE_MAX if memory ran out. */
size_t distinct_rows(const struct csv *csv, const bool marked[CSV_MOST_COLUMNS]);
