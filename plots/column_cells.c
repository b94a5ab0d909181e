#include "plots/column_cells.h"

#include <stdlib.h>
#include <string.h>

#include "core/hash.h"

bool column_is_empty(const struct csv *csv, size_t column)
{
    for (size_t row = 0; row < csv->row_count; row++)
        if (*csv->rows[row].cells[column])
            return false;
    return true;
}

bool column_is_numeric(const struct csv *csv, size_t column)
{
    double number = 0;
    for (size_t row = 0; row < csv->row_count; row++)
        if (csv_number(csv, csv->rows[row].cells[column], &number))
            return true;
    return false;
}

bool column_holds_rates(const struct csv *csv, size_t column)
{
    bool between = false;
    for (size_t row = 0; row < csv->row_count; row++) {
        double number = 0;
        if (!csv_number(csv, csv->rows[row].cells[column], &number))
            continue;
        number /= csv->in_percent[column] ? 100 : 1;
        if (number < 0 || number > 1)
            return false;
        between |= number > 0 && number < 1;
    }
    return between;
}

bool column_is_index(const struct csv *csv, size_t column)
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

static int compare_hashes(const void *a, const void *b)
{
    const uint64_t first = *(const uint64_t *)a;
    const uint64_t second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

size_t distinct_rows(const struct csv *csv, const bool marked[CSV_MOST_COLUMNS])
{
    uint64_t *hashes = calloc(csv->row_count + 1, sizeof *hashes);
    if (!hashes)
        return SIZE_MAX;
    for (size_t row = 0; row < csv->row_count; row++) {
        const char *const *cells = csv->rows[row].cells;
        hashes[row] = HASH_START;
        for (size_t column = 0; column < csv->column_count; column++)
            if (marked[column])
                hashes[row] = hash_bytes(hashes[row], cells[column], strlen(cells[column]) + 1);
    }
    qsort(hashes, csv->row_count, sizeof *hashes, compare_hashes);
    size_t count = 0;
    for (size_t row = 0; row < csv->row_count; row++)
        count += row == 0 || hashes[row] != hashes[row - 1];
    free(hashes);
    return count;
}
