/* Text in aligned columns. Start from {.columns = n} and add the cells row by row. */
#pragma once

#include "core/text.h"

enum { TABLE_MOST_COLUMNS = 24 };

struct table {
    size_t columns;
    bool right_aligned[TABLE_MOST_COLUMNS];
    size_t cell_count, widths[TABLE_MOST_COLUMNS];
    struct text cells; /* each ends with a newline */
};

void table_cell(struct table *table, const char *format, ...) PRINTF_LIKE(2);

/* Appends the table to `out` and frees it. */
void table_finish(struct table *table, const char *indent, struct text *out);

/* Characters, not bytes, of UTF-8 text. */
size_t text_width(const char *string, size_t bytes);
