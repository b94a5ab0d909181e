#include "results/csv.h"

#include <ctype.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "core/encoding.h"
#include "core/synonyms.h"
#include "core/units.h"
#include "results/csv_cells.h"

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

static size_t count_numbers(const struct csv *csv, const char *const *cells, size_t count)
{
    size_t numbers = 0;
    double number = 0;
    for (size_t i = 0; i < count; i++)
        numbers += csv_number(csv, cells[i], &number);
    return numbers;
}

/* The numbers in the cells of a line, which stays as it is. */
static size_t numbers_in_line(const struct csv *csv, const char *line, char separator)
{
    char copy[2048] = "";
    const char *cells[CSV_MOST_COLUMNS + 1];
    memcpy(copy, line, MIN(strcspn(line, "\r\n"), sizeof copy - 1));
    return count_numbers(csv, cells, split_cells(copy, separator, cells));
}

/* As in "#1", which labels a row unless the first column holds numbers. */
static bool starts_with_ordinal(const char *line)
{
    line = skip_blanks(line, ' ');
    return *line == '#' && isdigit((unsigned char)line[1]);
}

static bool is_comment(const char *line)
{
    return strchr("#%", *skip_blanks(line, ' ')) != NULL;
}

/* Only rules, and units in brackets. */
static bool is_decoration(const char *line)
{
    for (; *line; line++) {
        const char *close = *line == '(' || *line == '[' ? strpbrk(line, ")]") : NULL;
        if (!close && !strchr("#-=+*:|,; \t", *line))
            return false;
        line = close ? close : line;
    }
    return true;
}

/* The separator that gives the most lines two numbers; 0 if none does. */
static char find_separator(const char *text, struct csv *csv)
{
    char best = '\0';
    size_t most = 0;
    for (const char *separator = "\t;|, "; *separator; separator++) {
        size_t count = 0;
        csv->decimal_comma = *separator != ',';
        const char *line = text;
        for (size_t seen = 0; *line && seen < CSV_MOST_ROWS; seen++) {
            count += (!is_comment(line) || starts_with_ordinal(line)) &&
                     numbers_in_line(csv, line, *separator) >= 2;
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

static bool has_units(const char *const *cells, size_t count)
{
    static const char *const units[] = {"dB", "(dB)", "[dB]", "(%)", "[%]", "(Hz)", "[Hz]"};
    for (size_t i = 0; i < count * COUNT_OF(units); i++)
        if (same_name(cells[i / COUNT_OF(units)], units[i % COUNT_OF(units)]))
            return true;
    return false;
}

/* A spreadsheet's sum under the points has its word in place of a number, or has no x value.
 * Anywhere else, "total" is a label like any other. */
static bool is_sum(const struct csv *csv, const char *const *cells, size_t count, size_t numbers)
{
    static const char *const words[] = {"total", "sum", "mean", "average"};
    for (size_t i = 0; csv->row_count > 0 && i < count * COUNT_OF(words); i++) {
        const size_t column = i / COUNT_OF(words);
        if (same_name(cells[column], words[i % COUNT_OF(words)]))
            return numbers < 2 || count_numbers(csv, &csv->rows[0].cells[column], 1) > 0 ||
                   count_numbers(csv, &csv->rows[csv->row_count - 1].cells[column], 1) > 0;
    }
    return false;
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
    char *comment; /* the last with words, without its sign: numpy writes the headings there */
    char *units;   /* a comment under that one, or NULL */
    struct arena *arena;
    struct error *error;
};

static void take_units(struct csv *csv, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < MIN(count, CSV_MOST_COLUMNS); i++)
        csv->in_percent[i] |= strchr(cells[i], '%') != NULL;
}

static void try_comment(struct reader *reader, size_t columns)
{
    const char *cells[CSV_MOST_COLUMNS + 1];
    const size_t count = split_cells(reader->comment, reader->separator, cells);
    if (count > CSV_MOST_COLUMNS || count_numbers(reader->csv, cells, count) > 0)
        return;
    take_headings(reader->csv, cells, count, reader->separator);
    if (reader->csv->column_count != columns)
        take_headings(reader->csv, cells, 0, reader->separator);
    else if (reader->units)
        take_units(reader->csv, cells, split_cells(reader->units, reader->separator, cells));
}

static void set_aside(struct csv *csv, unsigned number)
{
    if (csv->aside_count < CSV_MOST_ROWS)
        csv->asides[csv->aside_count++] = number;
}

static void add_comment(struct reader *reader, char *line, unsigned number)
{
    char *words = line + strspn(line, "#% \t");
    if (!is_decoration(words)) {
        reader->comment = words;
        reader->units = NULL;
    } else if (strpbrk(words, "([")) {
        reader->units = words;
    }
    if ((reader->csv->row_count > 0 || *reader->csv->headings[1] || starts_with_ordinal(line)) &&
        numbers_in_line(reader->csv, words, reader->separator) >= 2)
        set_aside(reader->csv, number);
}

/* Above the table, such a line is a comment. The headings may be in the comment before it. */
static bool has_ordinal_label(const struct reader *reader, const char *line)
{
    const struct csv *csv = reader->csv;
    return starts_with_ordinal(line) && numbers_in_line(csv, line, reader->separator) >= 2 &&
           (*csv->headings[1] || csv->row_count > 0 ||
            (reader->comment && reader->separator != ' ' &&
             strchr(reader->comment, reader->separator) &&
             numbers_in_line(csv, reader->comment, reader->separator) == 0));
}

/* As in snr_db,1,2,4, the headings of curves may be numbers. */
static bool names_noise_axis(const char *cell)
{
    return strncasecmp(cell, "snr", 3) == 0 || strncasecmp(cell, "eb", 2) == 0 ||
           meant_name(TERM_KEY, cell, noise_axis_names, UNIT_OPTIONAL);
}

static bool add_row(struct reader *reader, const char *const *cells, size_t count, unsigned number)
{
    struct csv *csv = reader->csv;
    const bool headed = *csv->headings[1] != '\0';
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

/* The headings are the last line of several cells before the first line with numbers. */
static bool add_line(struct reader *reader, char *line, unsigned number)
{
    struct csv *csv = reader->csv;
    if (is_comment(line) && !has_ordinal_label(reader, line)) {
        add_comment(reader, line, number);
        return true;
    }
    if (is_decoration(line) && !strpbrk(line, "(["))
        return true;
    const char *cells[CSV_MOST_COLUMNS + 1];
    const size_t count = split_cells(line, reader->separator, cells);
    if (count > CSV_MOST_COLUMNS || (count > 0 && csv->row_count == CSV_MOST_ROWS))
        return FAIL(reader->error, ERROR_INPUT,
                    "%s:%u: more than the limit of %d columns or %d rows", csv->name, number,
                    CSV_MOST_COLUMNS, CSV_MOST_ROWS);
    const size_t numbers = count_numbers(csv, cells, count);
    const bool headed = *csv->headings[1] != '\0';
    if (count == 0)
        return true;
    if (headed && numbers == 0 && has_units(cells, count)) {
        take_units(csv, cells, count);
        return true;
    }
    /* Curves that are named by numbers, over their pairs of X and Y, are no row. */
    if (!headed && csv->row_count == 1 && count >= 4 && same_name(cells[0], "x") &&
        !*csv->rows[0].cells[1])
        csv->headings = csv->rows[--csv->row_count].cells;
    if (is_sum(csv, cells, count, numbers) || (numbers == 0 && csv->row_count > 0)) {
        if (!*cells[0] || !same_name(cells[0], csv->headings[0]))
            set_aside(csv, number);
        return numbers > 0 || check_remark(csv, cells, count, number, reader->error);
    }
    if (numbers == 0 && count < 2)
        return !headed || check_remark(csv, cells, count, number, reader->error);
    if (numbers > 0 &&
        (headed || csv->row_count > 0 || (numbers > 1 && !names_noise_axis(cells[0]))))
        return add_row(reader, cells, count, number);
    memcpy((void *)csv->above, (const void *)csv->headings, CSV_MOST_COLUMNS * sizeof *csv->above);
    take_headings(csv, cells, count < 2 ? 0 : count, reader->separator);
    return true;
}

/* A last row "Total" is a sum after all if each of its numbers, the x value too, adds up those
 * above it. A column of zeros proves nothing. */
static bool ends_in_sum(const struct csv *csv)
{
    if (csv->row_count < 3)
        return false;
    const struct csv_row *last = &csv->rows[csv->row_count - 1];
    bool named = false;
    for (size_t column = 0; column < csv->column_count; column++) {
        named |= same_name(last->cells[column], "total") || same_name(last->cells[column], "sum");
        double stated = 0;
        if (!csv_number(csv, last->cells[column], &stated))
            continue;
        double sum = 0;
        double number = 0;
        for (const struct csv_row *row = csv->rows; row < last; row++)
            sum += csv_number(csv, row->cells[column], &number) ? number : 0;
        if (!(fabs(sum - stated) < 0.01 * fabs(stated)))
            return false;
    }
    return named;
}

static int compare_lines(const void *a, const void *b)
{
    const unsigned first = *(const unsigned *)a;
    const unsigned second = *(const unsigned *)b;
    return (first > second) - (first < second);
}

/* Where the first column holds numbers, a row that starts with "#4" is in a comment. */
static void drop_commented_rows(struct csv *csv)
{
    size_t numbers = 0;
    for (size_t row = 0; row < csv->row_count; row++)
        numbers += count_numbers(csv, csv->rows[row].cells, 1);
    size_t kept = 0;
    for (size_t row = 0; row < csv->row_count; row++)
        if (numbers > 0 && starts_with_ordinal(csv->rows[row].cells[0]))
            set_aside(csv, csv->rows[row].line);
        else
            csv->rows[kept++] = csv->rows[row];
    csv->row_count = kept;
}

/* AFF3CT's reference files have their table behind a line [trace], and other sections before it.
 * Those are blanked, so that the lines keep their numbers. */
static void blank_other_sections(char *text)
{
    const char *trace = strstr(text, "\n[trace]");
    for (char *at = text; trace && at < trace; at++)
        *at = (char)(*at == '\n' ? '\n' : ' ');
}

bool csv_parse(const char *name, const char *bytes, size_t length, struct arena *arena,
               struct csv *csv, struct error *error)
{
    struct text decoded = {0};
    const bool guessed = append_decoded(&decoded, bytes, length);
    const bool is_text = strlen(text_string(&decoded)) == decoded.length;
    char *text = arena_copy_text(arena, text_string(&decoded));
    const bool failed = decoded.failed;
    text_free(&decoded);
    *csv = (struct csv){name,
                        .guessed_encoding = guessed,
                        .headings = keep_cells(NULL, 0, arena),
                        .above = keep_cells(NULL, 0, arena),
                        .asides = ARENA_NEW(arena, unsigned, CSV_MOST_ROWS),
                        .rows = ARENA_NEW(arena, struct csv_row, CSV_MOST_ROWS)};
    if (failed || arena->failed)
        return FAIL_MEMORY(error);
    blank_other_sections(text);
    const char separator = (char)(is_text ? find_separator(text, csv) : '\0');
    if (!separator)
        return FAIL(error, ERROR_INPUT,
                    "%s: no line has two numbers; expected a table such as snr_db,ber", name);
    struct reader reader = {csv, separator, NULL, NULL, arena, error};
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
    drop_commented_rows(csv);
    if (ends_in_sum(csv))
        set_aside(csv, csv->rows[--csv->row_count].line);
    qsort(csv->asides, csv->aside_count, sizeof *csv->asides, compare_lines);
    return true;
}
