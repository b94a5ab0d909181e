#include "results/csv.h"

#include <ctype.h>
#include <stddef.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"

bool csv_number(const struct csv *csv, const char *cell, double *number)
{
    char copy[64] = "";
    const size_t length = strlen(cell);
    if (length == 0 || length >= sizeof copy)
        return false;
    const bool percent = cell[length - 1] == '%';
    memcpy(copy, cell, length - percent);
    char *comma = strchr(copy, ',');
    if (comma && csv->decimal_comma)
        *comma = '.';
    const bool parsed = parse_written_number(copy, number);
    if (parsed && percent)
        *number /= 100;
    return parsed;
}

static size_t blank_at(const char *text, char separator)
{
    return *text == ' ' || (*text == '\t' && separator != '\t')
               ? 1
               : odd_space_at(text) + invisible_at(text);
}

static const char *skip_blanks(const char *text, char separator)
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

/* Gives the number of cells up to the last that is not empty. */
static size_t split(char *line, char separator, const char *cells[CSV_MOST_COLUMNS + 1])
{
    size_t used = 0;
    for (size_t count = 0; line && count <= CSV_MOST_COLUMNS; count++) {
        cells[count] = line;
        line = cut_cell(line, separator);
        used = *cells[count] ? count + 1 : used;
    }
    return used;
}

static size_t count_numbers(const struct csv *csv, const char *const *cells, size_t count)
{
    size_t numbers = 0;
    double number = 0;
    for (size_t i = 0; i < count; i++)
        numbers += csv_number(csv, cells[i], &number);
    return numbers;
}

static bool is_comment(const char *line)
{
    return strchr("#%", *skip_blanks(line, ' ')) != NULL;
}

/* The separator that gives the most lines two numbers; 0 if none does. */
static char find_separator(const char *text, struct csv *csv)
{
    char best = '\0';
    size_t most = 0;
    for (const char *separator = "\t;, "; *separator; separator++) {
        size_t count = 0;
        csv->decimal_comma = *separator != ',';
        const char *line = text;
        for (size_t seen = 0; *line && seen < CSV_MOST_ROWS; seen++) {
            char copy[2048] = "";
            const char *cells[CSV_MOST_COLUMNS + 1];
            memcpy(copy, line, MIN(strcspn(line, "\r\n"), sizeof copy - 1));
            count +=
                !is_comment(copy) && count_numbers(csv, cells, split(copy, *separator, cells)) >= 2;
            line += strcspn(line, "\r\n");
            line += strspn(line, "\r\n");
        }
        best = (char)(count > most ? *separator : best);
        most = MAX(most, count);
    }
    csv->decimal_comma = best != ',';
    return best;
}

static const char **keep_cells(const char *const *cells, size_t count, struct arena *arena)
{
    const char **kept = ARENA_NEW(arena, const char *, CSV_MOST_COLUMNS);
    for (size_t i = 0; kept && i < CSV_MOST_COLUMNS; i++)
        kept[i] = i < count ? cells[i] : "";
    return kept;
}

/* A row of units under the headings, or a spreadsheet's sum under the points. */
static bool is_aside(const char *const *cells, size_t count)
{
    static const char *const words[] = {"dB", "(dB)", "[dB]", "total", "sum"};
    for (size_t i = 0; i < count * COUNT_OF(words); i++)
        if (same_name(cells[i / COUNT_OF(words)], words[i % COUNT_OF(words)]))
            return true;
    return false;
}

/* A cell in quotes may hold line breaks, which become spaces. Gives their number. */
static unsigned join_quoted_lines(char *line, char separator)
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

/* Where spaces part the cells, a unit in brackets belongs to the word before it. */
static void take_headings(struct csv *csv, const char *const *cells, size_t count, char separator)
{
    memset(csv->in_percent, 0, sizeof csv->in_percent);
    csv->column_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || separator != ' ' || !*cells[i] || !strchr("([", *cells[i]))
            csv->headings[csv->column_count++] = cells[i];
        /* "95% interval" is no unit. */
        const char *sign = strchr(cells[i], '%');
        csv->in_percent[csv->column_count - 1] |=
            sign && (sign == cells[i] || !isdigit((unsigned char)sign[-1]));
    }
    for (size_t i = csv->column_count; i < CSV_MOST_COLUMNS; i++)
        csv->headings[i] = "";
}

/* Starts with a number, and has hardly more letters than digits: a row gone wrong, not a remark. */
static bool looks_like_points(const char *const *cells, size_t count)
{
    ptrdiff_t letters_over = 0;
    for (size_t i = 0; i < count; i++)
        for (const char *at = cells[i]; *at; at++)
            letters_over += (isalpha((unsigned char)*at) != 0) - (isdigit((unsigned char)*at) != 0);
    return isdigit((unsigned char)cells[0][strspn(cells[0], "+-.")]) && letters_over < 4;
}

/* A line without numbers behind the first row. */
static bool check_remark(const struct csv *csv, const char *const *cells, size_t count,
                         unsigned number, struct error *error)
{
    if (looks_like_points(cells, count))
        return FAIL(error, ERROR_INPUT, "%s:%u: '%.40s' is not a number", csv->name, number,
                    cells[0]);
    for (size_t i = 1; *cells[0] && same_name(cells[0], csv->headings[0]) && i < count; i++)
        if (!same_name(cells[i], csv->headings[i]))
            return FAIL(error, ERROR_INPUT,
                        "%s:%u: a second table with other headings; give it its own file",
                        csv->name, number);
    return true;
}

struct reader {
    struct csv *csv;
    char separator;
    char *comment; /* the last one, without its sign: numpy writes the headings there */
    struct arena *arena;
    struct error *error;
};

static void try_comment(struct reader *reader, size_t columns)
{
    const char *cells[CSV_MOST_COLUMNS + 1];
    const size_t count = split(reader->comment, reader->separator, cells);
    if (count > CSV_MOST_COLUMNS || count_numbers(reader->csv, cells, count) > 0)
        return;
    take_headings(reader->csv, cells, count, reader->separator);
    if (reader->csv->column_count != columns)
        take_headings(reader->csv, cells, 0, reader->separator);
}

/* The headings are the last line of several cells before the first line with numbers. */
static bool add_line(struct reader *reader, char *line, unsigned number)
{
    struct csv *csv = reader->csv;
    if (is_comment(line)) {
        char *words = line + strspn(line, "#% \t");
        reader->comment = *words ? words : reader->comment;
        return true;
    }
    const char *cells[CSV_MOST_COLUMNS + 1];
    const size_t count = split(line, reader->separator, cells);
    if (count > CSV_MOST_COLUMNS || (count > 0 && csv->row_count == CSV_MOST_ROWS))
        return FAIL(reader->error, ERROR_INPUT,
                    "%s:%u: more than the limit of %d columns or %d rows", csv->name, number,
                    CSV_MOST_COLUMNS, CSV_MOST_ROWS);
    const size_t numbers = count_numbers(csv, cells, count);
    const bool headed = *csv->headings[1] != '\0';
    if (headed && is_aside(cells, count)) {
        for (size_t i = 0; i < count; i++)
            csv->in_percent[i] |= numbers == 0 && strchr(cells[i], '%');
        return true;
    }
    if (numbers == 0 && (count < 2 || csv->row_count > 0))
        return count == 0 || (csv->row_count == 0 && !headed) ||
               check_remark(csv, cells, count, number, reader->error);
    /* As in snr_db,1,2,4, the headings of curves may be numbers. */
    const bool names_axis =
        strncasecmp(cells[0], "snr", 3) == 0 || strncasecmp(cells[0], "eb", 2) == 0;
    if (numbers == 0 || ((numbers < 2 || names_axis) && csv->row_count == 0 && !headed)) {
        take_headings(csv, cells, count < 2 ? 0 : count, reader->separator);
        return true;
    }
    if (count > csv->column_count && (csv->row_count > 0 || headed))
        return FAIL(reader->error, ERROR_INPUT, "%s:%u: %zu cells in a table of %zu columns%s",
                    csv->name, number, count, csv->column_count,
                    reader->separator == ','
                        ? "; with commas between the cells, write decimals with a point"
                        : "");
    if (csv->row_count == 0 && !headed && reader->comment)
        try_comment(reader, count);
    csv->column_count = MAX(csv->column_count, count);
    csv->rows[csv->row_count++] = (struct csv_row){number, keep_cells(cells, count, reader->arena)};
    return !reader->arena->failed || FAIL_MEMORY(reader->error);
}

bool csv_parse(const char *name, const char *bytes, size_t length, struct arena *arena,
               struct csv *csv, struct error *error)
{
    struct text decoded = {0};
    append_decoded(&decoded, bytes, length);
    const bool is_text = strlen(text_string(&decoded)) == decoded.length;
    char *text = arena_copy_text(arena, text_string(&decoded));
    const bool failed = decoded.failed;
    text_free(&decoded);
    *csv = (struct csv){name, .headings = keep_cells(NULL, 0, arena),
                        .rows = ARENA_NEW(arena, struct csv_row, CSV_MOST_ROWS)};
    if (failed || arena->failed)
        return FAIL_MEMORY(error);
    const char separator = (char)(is_text ? find_separator(text, csv) : '\0');
    if (!separator)
        return FAIL(error, ERROR_INPUT,
                    "%s: no line has two numbers; expected a table such as snr_db,ber", name);
    struct reader reader = {csv, separator, NULL, arena, error};
    for (unsigned number = 1; *text; number++) {
        char *line = text;
        const unsigned breaks = join_quoted_lines(line, separator);
        text += strcspn(text, "\r\n");
        const size_t ending = text[0] == '\r' && text[1] == '\n' ? 2 : *text != '\0';
        *text = '\0';
        text += ending;
        if (!add_line(&reader, line, number))
            return false;
        number += breaks;
    }
    return true;
}
