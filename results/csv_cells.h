/* Cuts a line of a table into its cells, in place. */
#pragma once

#include "results/csv.h"

const char *skip_blanks(const char *text, char separator);

/* Gives the number of cells up to the last that is not empty. Markdown starts a line with a bar;
 * elsewhere a double bar parts groups of columns. */
size_t split_cells(char *line, char separator, const char *cells[CSV_MOST_COLUMNS + 1]);

/* A cell in quotes may hold line breaks, which become spaces. Gives their number. */
unsigned join_quoted_lines(char *line, char separator);
