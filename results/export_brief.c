/* Results for one screen: the plotted metrics side by side, the required SNRs, and the finding. */
#include <math.h>
#include <string.h>

#include "core/table.h"
#include "core/units.h"
#include "results/axis.h"
#include "results/export.h"
#include "results/required.h"

enum { SCREEN_COLUMNS = 80, CELL_COLUMNS = 9, MOST_REQUIRED_COLUMNS = 6 };

/* One metric along the dimension that the rows follow. */
struct column {
    const struct metric *metric;
    size_t first_point;
};

struct sheet {
    const struct results *results;
    size_t dimension, stride; /* of the rows */
    size_t *order;            /* [row]: its step */
    const struct column *columns;
    size_t column_count;
    bool has_rough;
};

enum cell { CELL_EMPTY, CELL_ALL_FAIL, CELL_NONE_FAIL, CELL_MEASURED };

static const char *label_in(const struct results *results, size_t point, size_t dimension)
{
    return results_dimension(results, dimension)
        ->labels[results_step_in(results, point, dimension)];
}

static bool names_columns(const struct sheet *sheet, size_t dimension)
{
    return dimension != sheet->dimension && results_dimension(sheet->results, dimension)->count > 1;
}

static size_t point_at(const struct sheet *sheet, size_t row, size_t column)
{
    return sheet->columns[column].first_point + sheet->order[row] * sheet->stride;
}

static enum cell cell_at(const struct sheet *sheet, size_t row, size_t column)
{
    const struct metric *metric = sheet->columns[column].metric;
    const size_t point = point_at(sheet, row, column);
    const double rate =
        tally_events(&metric->tallies[point]) / tally_opportunities(&metric->tallies[point]);
    if (sheet->results->stopped_by[point] == STOP_SKIPPED || isnan(rate))
        return CELL_EMPTY;
    if (metric->mean ? rate == 1 : rate > 0.99)
        return CELL_ALL_FAIL;
    return rate == 0 ? CELL_NONE_FAIL : CELL_MEASURED;
}

static bool folds_into(const struct sheet *sheet, size_t first, size_t row)
{
    for (size_t column = 0; column < sheet->column_count; column++)
        if (cell_at(sheet, row, column) == CELL_MEASURED ||
            cell_at(sheet, row, column) != cell_at(sheet, first, column))
            return false;
    return results_is_noise(sheet->results, sheet->dimension);
}

/* What holds for all of the rows from `first` to `last`. */
static void add_cell(struct table *table, struct sheet *sheet, size_t first, size_t last,
                     size_t column)
{
    const struct metric *metric = sheet->columns[column].metric;
    const enum cell cell = cell_at(sheet, first, column);
    struct estimate own = results_estimate(sheet->results, metric, point_at(sheet, first, column));
    for (size_t row = first + 1; row <= last; row++)
        own.high = fmax(
            own.high, results_estimate(sheet->results, metric, point_at(sheet, row, column)).high);
    const bool is_rough = cell == CELL_MEASURED && own.high > 2 * own.low;
    sheet->has_rough |= is_rough;
    if (cell == CELL_EMPTY)
        table_cell(table, "%s", "");
    else if (metric->mean)
        table_cell(table, "%s%.4g", is_rough ? "~" : "", own.value);
    else if (cell == CELL_ALL_FAIL)
        table_cell(table, ">0.99");
    else if (cell == CELL_NONE_FAIL)
        table_cell(table, "<%.1e", own.high);
    else
        table_cell(table, "%s%.2e", is_rough ? "~" : "", own.value);
}

static void append_sheet(struct sheet *sheet, struct text *out)
{
    const struct results *results = sheet->results;
    const struct axis *axis = results_dimension(results, sheet->dimension);
    struct table table = {.columns = 1 + sheet->column_count};
    for (size_t i = 0; i < table.columns; i++)
        table.right_aligned[i] = i > 0 || axis->numbers;
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++) {
        if (!names_columns(sheet, dimension))
            continue;
        table_cell(&table, "%s", dimension ? results_dimension(results, dimension)->name : "");
        for (size_t i = 0; i < sheet->column_count; i++)
            table_cell(&table, "%s", label_in(results, sheet->columns[i].first_point, dimension));
    }
    table_cell(&table, "%s", axis->name);
    for (size_t i = 0; i < sheet->column_count; i++)
        table_cell(&table, "%s", sheet->columns[i].metric->name);
    for (size_t first = 0, last = 0; first < axis->count; first = ++last) {
        bool is_empty = true;
        for (size_t i = 0; i < sheet->column_count; i++)
            is_empty &= cell_at(sheet, first, i) == CELL_EMPTY;
        if (is_empty)
            continue;
        while (last + 1 < axis->count && folds_into(sheet, first, last + 1))
            last++;
        table_cell(&table, "%s%s%s", axis->labels[sheet->order[first]], last > first ? " .. " : "",
                   last > first ? axis->labels[sheet->order[last]] : "");
        for (size_t i = 0; i < sheet->column_count; i++)
            add_cell(&table, sheet, first, last, i);
    }
    text_append(out, "\n");
    table_finish(&table, "  ", out);
}

static size_t width_of(const char *text)
{
    return text_width(text, strlen(text));
}

/* How many of the columns go on one screen. If not all do, a metric starts its own table. */
static size_t columns_that_fit(const struct sheet *sheet, size_t count)
{
    const struct results *results = sheet->results;
    const struct axis *axis = results_dimension(results, sheet->dimension);
    size_t width = width_of(axis->name);
    for (size_t step = 0; step < axis->count; step++) {
        const size_t label = width_of(axis->labels[step]);
        width = MAX(width, results_is_noise(results, sheet->dimension) ? 2 * label + strlen(" .. ")
                                                                       : label);
    }
    for (size_t dimension = 1; dimension <= results->axis_count; dimension++)
        if (names_columns(sheet, dimension))
            width = MAX(width, width_of(results_dimension(results, dimension)->name));
    width += 2;
    size_t of_first_metric = 0;
    for (size_t i = 0; i < count; i++) {
        const struct column *column = &sheet->columns[i];
        size_t own = MAX(CELL_COLUMNS, width_of(column->metric->name));
        for (size_t dimension = 0; dimension <= results->axis_count; dimension++)
            if (names_columns(sheet, dimension))
                own = MAX(own, width_of(label_in(results, column->first_point, dimension)));
        width += 2 + own;
        if (i > 0 && width > SCREEN_COLUMNS)
            return of_first_metric;
        of_first_metric += column->metric == sheet->columns[0].metric;
    }
    return count;
}

/* The SNR if it is swept, else the dimension with the most values. */
static size_t choose_rows(const struct results *results)
{
    size_t chosen = 0;
    for (size_t dimension = 1; dimension <= results->axis_count; dimension++) {
        const size_t count = results_dimension(results, dimension)->count;
        if (results_is_noise(results, dimension) && count > 1)
            return dimension;
        if (count >= results_dimension(results, chosen)->count)
            chosen = dimension;
    }
    return chosen;
}

static void append_metrics(const struct results *results, struct arena *arena, struct text *out)
{
    struct sheet sheet = {results, choose_rows(results), .stride = 1};
    const struct axis *axis = results_dimension(results, sheet.dimension);
    for (size_t later = sheet.dimension; later < results->axis_count; later++)
        sheet.stride *= results->axes[later].count;
    struct column *columns = ARENA_NEW(
        arena, struct column, results->metric_count * (results->point_count / axis->count));
    sheet.order = ARENA_NEW(arena, size_t, axis->count);
    if (!columns || !sheet.order)
        return;
    axis_ascending(axis, sheet.order);
    size_t count = 0;
    for (size_t m = 0; m < results->metric_count; m++)
        for (size_t point = 0; results->metrics[m].plotted && point < results->point_count; point++)
            if (results_step_in(results, point, sheet.dimension) == 0)
                columns[count++] = (struct column){&results->metrics[m], point};
    for (size_t done = 0; done < count; done += sheet.column_count) {
        sheet.columns = &columns[done];
        sheet.column_count = columns_that_fit(&sheet, count - done);
        append_sheet(&sheet, out);
    }
    if (sheet.has_rough)
        text_append(out, "  ~ marks a 95% interval that spans more than a factor of 2.\n");
}

/* With the wider side of its interval, rounded up. */
static void add_decibels(struct table *table, struct estimate db, const char *sign,
                         const char *if_unknown)
{
    if (isnan(db.value))
        table_cell(table, "%s", if_unknown);
    else if (isnan(db.low + db.high))
        table_cell(table, "%s%.2f ±   ?", db.value > 0 ? sign : "", db.value);
    else
        table_cell(table, "%s%.2f ±%.2f", db.value > 0 ? sign : "", db.value,
                   ceil(100 * fmax(db.high - db.value, db.value - db.low)) / 100);
}

struct required_sheet {
    const struct results *results;
    size_t curves;
    size_t dimension, across; /* whose values stand side by side, and how many; 1 if none do */
    size_t stride;            /* in curves, between two of those */
    bool has_gain[MOST_REQUIRED_COLUMNS];
    bool names_targets;
};

/* The variants; without any, the shortest of several axes. */
static size_t choose_across(const struct results *results)
{
    size_t shortest = 0;
    size_t varied = 0;
    for (size_t dimension = 1; dimension <= results->axis_count; dimension++) {
        const size_t count = results_dimension(results, dimension)->count;
        if (count > 1 && !results_is_noise(results, dimension) &&
            (varied++ == 0 || count < results_dimension(results, shortest)->count))
            shortest = dimension;
    }
    return results->variants.count == 1 && varied > 1 ? shortest : 0;
}

/* The number of columns with figures. */
static size_t place_across(struct required_sheet *sheet, size_t across)
{
    const struct results *results = sheet->results;
    sheet->across = across;
    sheet->stride = 1;
    for (size_t later = sheet->dimension + 1; later <= results->axis_count; later++)
        sheet->stride *=
            results_is_noise(results, later) ? 1 : results_dimension(results, later)->count;
    memset(sheet->has_gain, 0, sizeof sheet->has_gain);
    for (size_t curve = 0; curve < sheet->curves; curve++)
        sheet->has_gain[curve / sheet->stride % across] |= baseline_curve(results, curve) != curve;
    size_t columns = across;
    for (size_t i = 0; i < across; i++)
        columns += sheet->has_gain[i];
    return columns;
}

static bool names_rows(const struct required_sheet *sheet, size_t dimension)
{
    return !results_is_noise(sheet->results, dimension) &&
           (dimension != sheet->dimension || sheet->across == 1) &&
           results_dimension(sheet->results, dimension)->count > 1;
}

static struct table start_required(const struct required_sheet *sheet, size_t figures)
{
    const struct results *results = sheet->results;
    struct table table = {.columns = figures + sheet->names_targets};
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++)
        table.columns += names_rows(sheet, dimension);
    if (sheet->names_targets)
        table_cell(&table, "target");
    for (size_t dimension = 0; dimension <= results->axis_count; dimension++) {
        const struct axis *axis = results_dimension(results, dimension);
        table.right_aligned[table.cell_count] = axis->numbers != NULL;
        if (names_rows(sheet, dimension))
            table_cell(&table, "%s", axis->name);
    }
    for (size_t i = table.cell_count; i < table.columns; i++)
        table.right_aligned[i] = true;
    for (size_t i = 0; i < sheet->across; i++) {
        table_cell(&table, "%s",
                   sheet->across > 1 ? results_dimension(results, sheet->dimension)->labels[i]
                                     : results->axes[results->noise_axis].name);
        if (sheet->has_gain[i])
            table_cell(&table, "gain");
    }
    return table;
}

static void append_required(const struct results *results, const struct required *list,
                            size_t count, struct text *out)
{
    struct required_sheet sheet = {results, results_line_count(results, results->noise_axis)};
    sheet.names_targets = count > sheet.curves;
    size_t figures = SIZE_MAX;
    sheet.dimension = choose_across(results);
    const struct axis *across = results_dimension(results, sheet.dimension);
    if (across->count <= MOST_REQUIRED_COLUMNS)
        figures = place_across(&sheet, across->count);
    if (figures > MOST_REQUIRED_COLUMNS)
        figures = place_across(&sheet, 1);
    struct table table = start_required(&sheet, figures);
    for (const struct required *own = list; own < list + count; own++) {
        if (own->curve / sheet.stride % sheet.across > 0)
            continue;
        if (sheet.names_targets)
            table_cell(&table, "%s %g", own->metric->name, own->target);
        const size_t point = results_line_point(results, results->noise_axis, own->curve, 0);
        for (size_t dimension = 0; dimension <= results->axis_count; dimension++)
            if (names_rows(&sheet, dimension))
                table_cell(&table, "%s", label_in(results, point, dimension));
        for (size_t i = 0; i < sheet.across; i++) {
            const struct required *cell = &own[i * sheet.stride];
            const double bound =
                required_bound(results, cell->metric, cell->target, cell->curve).value;
            if (isnan(bound))
                add_decibels(&table, cell->snr, "", "no crossing");
            else
                table_cell(&table, "below %g", bound);
            if (sheet.has_gain[i] && baseline_curve(results, cell->curve) == cell->curve)
                table_cell(&table, "baseline");
            else if (sheet.has_gain[i])
                add_decibels(&table, cell->gain, "+", "-");
        }
    }
    text_printf(out, "\nRequired %s%s", results->axes[results->noise_axis].name,
                figures > sheet.across ? " and gain" : "");
    if (!sheet.names_targets) {
        text_append(out, " for ");
        text_append_printable(out, list->metric->name);
        text_printf(out, " %g", list->target);
    }
    if (sheet.dimension > 0 && sheet.across > 1)
        text_printf(out, " by %s", across->name);
    text_append(out, " (dB, 95% margins)\n");
    table_finish(&table, "  ", out);
}

/* Breaks lines between words. */
static void append_wrapped(const char *words, struct text *out)
{
    size_t width = 0;
    for (size_t length = 0; *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        const size_t own = text_width(words, length);
        const bool fits = width + 1 + own <= SCREEN_COLUMNS;
        if (width > 0)
            text_append(out, fits ? " " : "\n");
        width = width > 0 && fits ? width + 1 + own : own;
        text_append_bytes(out, words, length);
    }
    text_append(out, "\n");
}

void export_brief(const struct results *results, struct text *out)
{
    struct arena arena = {0};
    size_t count = 0;
    const struct required *list = required_list(results, &arena, &count);
    export_heading(results, out);
    if (!results_are_searched(results))
        append_metrics(results, &arena, out);
    /* The finding has room for a single figure. */
    if (list && count > 1)
        append_required(results, list, count, out);
    struct text finding = {0};
    export_finding(results, &finding);
    text_append(out, finding.length ? "\n" : "");
    if (finding.length)
        append_wrapped(text_string(&finding), out);
    out->failed |= !list || arena.failed || finding.failed;
    text_free(&finding);
    arena_free(&arena);
}
