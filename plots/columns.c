#include "plots/columns.h"

#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"

bool heading_names(const char *heading, const char *name)
{
    char words[64] = "";
    char with_unit[72];
    for (size_t length = 0; length + 1 < sizeof words; heading++) {
        snprintf(with_unit, sizeof with_unit, "%sdb", words);
        if (length > 0 && strchr(" ([/,", *heading) &&
            (same_name(words, name) || same_name(with_unit, name)))
            return true;
        if (!*heading)
            break;
        if (!strchr("()[]/%", *heading))
            words[length++] = *heading;
    }
    return false;
}

static size_t find_column(const struct csv *csv, const char *name)
{
    for (size_t column = 0; column < csv->column_count; column++)
        if (heading_names(csv->headings[column], name))
            return column;
    return NO_COLUMN;
}

static bool is_numeric(const struct csv *csv, size_t column)
{
    double number = 0;
    for (size_t row = 0; row < csv->row_count; row++)
        if (csv_number(csv, csv->rows[row].cells[column], &number))
            return true;
    return false;
}

/* The numbering of the rows, as pandas and R save it. */
static bool is_index(const struct csv *csv, size_t column)
{
    double first = 0;
    double number = 0;
    bool counts = column == 0 && csv->column_count > 2 && !*csv->headings[0] && *csv->headings[1] &&
                  csv->row_count > 0 && csv_number(csv, csv->rows[0].cells[0], &first) &&
                  (first == 0 || first == 1);
    for (size_t row = 0; counts && row < csv->row_count; row++)
        counts = csv_number(csv, csv->rows[row].cells[0], &number) && number == first + (double)row;
    return counts;
}

/* A few values that each come back, such as a number of antennas. */
static bool is_parameter(const struct csv *csv, size_t column)
{
    const char *seen[16];
    size_t count = 0;
    for (size_t row = 0; row < csv->row_count; row++) {
        size_t i = 0;
        while (i < count && strcmp(seen[i], csv->rows[row].cells[column]) != 0)
            i++;
        if (i == COUNT_OF(seen))
            return false;
        seen[i] = csv->rows[row].cells[column];
        count = MAX(count, i + 1);
    }
    return *csv->headings[column] && count >= 2 && 2 * count <= csv->row_count;
}

static bool find_horizontal(const struct csv *csv, const char *axis, size_t *x, struct error *error)
{
    static const char *const spellings[][2] = {{"snr_db", "snr_db"},
                                               {"esn0_db", "snr_db"},
                                               {"esno_db", "snr_db"},
                                               {"ebn0_db", "ebn0_db"},
                                               {"ebno_db", "ebn0_db"}};
    const char *other_axis = NULL;
    *x = find_column(csv, axis);
    if (*x == NO_COLUMN && strrchr(axis, '.'))
        *x = find_column(csv, strrchr(axis, '.') + 1);
    for (size_t i = 0; *x == NO_COLUMN && i < COUNT_OF(spellings); i++) {
        const size_t column = find_column(csv, spellings[i][0]);
        *x = strcmp(spellings[i][1], axis) == 0 ? column : NO_COLUMN;
        other_axis = column != NO_COLUMN ? spellings[i][1] : other_axis;
    }
    if (*x == NO_COLUMN && other_axis)
        return FAIL(error, ERROR_INPUT, "%s runs along %s, but the figure along %s", csv->name,
                    other_axis, axis);
    for (size_t column = 0; *x == NO_COLUMN && column < csv->column_count; column++)
        *x = is_numeric(csv, column) && !is_index(csv, column) ? column : NO_COLUMN;
    for (size_t column = *x + 1; column < csv->column_count; column++)
        if (*csv->headings[*x] && same_name(csv->headings[column], csv->headings[*x]))
            return FAIL(error, ERROR_INPUT,
                        "%s: two columns are headed '%.40s'; put the curves below each other with "
                        "a column of labels, or each in its own file",
                        csv->name, csv->headings[column]);
    return true;
}

bool columns_find(const struct csv *csv, const char *axis, struct columns *columns,
                  struct error *error)
{
    *columns = (struct columns){.metric = find_column(csv, "metric"),
                                .low = find_column(csv, "ci_low"),
                                .high = find_column(csv, "ci_high")};
    if (!find_horizontal(csv, axis, &columns->x, error))
        return false;
    for (size_t column = 0; column < csv->column_count; column++) {
        if (column == columns->x || column == columns->low || column == columns->high ||
            is_index(csv, column))
            continue;
        const bool numeric = is_numeric(csv, column);
        /* In the table of `show --csv`, the axes stand before the metric. */
        if (columns->metric != NO_COLUMN)
            columns->labels[column] = column < columns->metric;
        else if (numeric)
            columns->labels[column] = column < columns->x && is_parameter(csv, column);
        else
            columns->labels[column] = !heading_names(csv->headings[column], "note");
        columns->free[column] = numeric && !columns->labels[column];
    }
    return true;
}
