#include "results/csv_cells.h"

#include <string.h>

#include "core/encoding.h"

static size_t blank_at(const char *text, char separator)
{
    return *text == ' ' || (*text == '\t' && separator != '\t')
               ? 1
               : odd_space_at(text) + invisible_at(text);
}

const char *skip_blanks(const char *text, char separator)
{
    while (blank_at(text, separator))
        text += blank_at(text, separator);
    return text;
}

/* Moves the cell's text to its start, without quotes and outer blanks. Gives the next cell, or
 * NULL. */
static char *cut_cell(char *cell, char separator)
{
    const char *from = skip_blanks(cell, separator);
    char *to = cell;
    char *end = cell;
    bool quoted = false;
    for (; *from && (quoted || (*from != separator && !(separator == ' ' && *from == '\t')));
         from++) {
        const size_t blank = blank_at(from, separator);
        if (*from == '"' && !(quoted && from[1] == '"')) {
            quoted = !quoted;
            continue;
        }
        from += *from == '"' ? 1 : blank ? blank - 1 : 0;
        *to++ = (char)(blank ? ' ' : *from);
        end = blank ? end : to;
    }
    char *next = *from ? cell + (from - cell) + 1 : NULL;
    *end = '\0';
    return next;
}

size_t split_cells(char *line, char separator, const char *cells[CSV_MOST_COLUMNS + 1])
{
    size_t used = 0;
    const bool framed = separator == '|' && *skip_blanks(line, separator) == '|';
    line = framed ? strchr(line, '|') + 1 : line;
    for (size_t count = 0; line && count <= CSV_MOST_COLUMNS; count++) {
        cells[count] = line;
        line = cut_cell(line, separator);
        line = line && separator == '|' && !framed && *line == '|' ? line + 1 : line;
        used = *cells[count] ? count + 1 : used;
    }
    return used;
}

unsigned join_quoted_lines(char *line, char separator)
{
    unsigned breaks = 0;
    for (char *at = line; *at && *at != '\r' && *at != '\n'; at++) {
        const char *close = *at == '"' && (at == line || at[-1] == separator || at[-1] == '"')
                                ? strchr(at + 1, '"')
                                : NULL;
        for (; close && at < close; at++) {
            breaks += *at == '\n';
            *at = (char)(*at == '\n' || *at == '\r' ? ' ' : *at);
        }
    }
    return breaks;
}
