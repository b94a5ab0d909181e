#include "core/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/units.h"

size_t text_width(const char *string, size_t bytes)
{
    size_t width = 0;
    for (size_t i = 0; i < bytes; i++)
        width += ((unsigned char)string[i] & 0xC0U) != 0x80U;
    return width;
}

void table_cell(struct table *table, const char *format, ...)
{
    char *cell = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&cell, format, arguments);
    va_end(arguments);
    if (length < 0) {
        table->cells.failed = true;
        return;
    }
    size_t *width = &table->widths[table->cell_count++ % table->columns];
    *width = MAX(*width, text_width(cell, (size_t)length));
    text_append_printable(&table->cells, cell);
    text_append(&table->cells, "\n");
    free(cell);
}

void table_finish(struct table *table, const char *indent, struct text *out)
{
    const char *cell = text_string(&table->cells);
    out->failed |= table->cells.failed;
    size_t blanks = 0; /* owed before the next visible cell, so that no line ends in them */
    for (size_t i = 0; i < table->cell_count && !out->failed; i++) {
        const size_t column = i % table->columns;
        const size_t bytes = strcspn(cell, "\n");
        const size_t padding = table->widths[column] - text_width(cell, bytes);
        if (column == 0) {
            text_append(out, indent);
            blanks = 0;
        }
        blanks += table->right_aligned[column] ? padding : 0;
        if (bytes > 0) {
            text_printf(out, "%*s%.*s", (int)blanks, "", (int)bytes, cell);
            blanks = 0;
        }
        blanks += 2 + (table->right_aligned[column] ? 0 : padding);
        if (column + 1 == table->columns)
            text_append(out, "\n");
        cell += bytes + 1;
    }
    text_free(&table->cells);
}
