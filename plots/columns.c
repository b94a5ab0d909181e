#include "plots/columns.h"

#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"
#include "plots/column_cells.h"

enum { MOST_RECURRING = 16 }; /* values of a column that labels curves unasked */

const char *const column_roles[] = {"x",      "label",  "ci_low", "ci_high",
                                    "errors", "trials", "skip",   NULL};

struct finder {
    const struct column_request *request;
    const struct csv *csv;
    struct columns *columns;
    size_t x;                      /* the first, if each curve has its own */
    bool chosen[CSV_MOST_COLUMNS]; /* outright */
    bool numeric[CSV_MOST_COLUMNS];
    bool names_metric; /* some heading does, on the figure or not */
};

const char *column_title(const struct csv *csv, size_t column, struct arena *arena)
{
    const char *title = *csv->headings[column]
                            ? arena_printf(arena, "'%.40s'", csv->headings[column])
                            : arena_printf(arena, "column %zu", column + 1);
    return title ? title : "";
}

size_t panel_of(const struct figure_names *names, size_t panel_count, const char *metric)
{
    for (size_t panel = 0; panel < panel_count; panel++)
        if (strcmp(metric, names->metrics[panel]) == 0)
            return panel;
    for (size_t panel = 0; panel < panel_count; panel++)
        if (same_name(metric, names->metrics[panel]) || means_metric(metric, names->metrics[panel]))
            return panel;
    return panel_count;
}

static const char *title(const struct finder *finder, size_t column)
{
    return column_title(finder->csv, column, finder->request->arena);
}

static bool is_named(const struct finder *finder, size_t column, enum heading_kind kind,
                     const char *name)
{
    const struct heading *heading = &finder->columns->headings[column];
    return heading->kind == kind && strcmp(heading->name, name) == 0;
}

/* One that is not in use yet; one that was chosen comes first. */
static size_t find_column(const struct finder *finder, const char *name)
{
    for (int pass = 0; pass < 2; pass++)
        for (size_t column = 0; column < finder->csv->column_count; column++)
            if (is_named(finder, column, HEADING_COLUMN, name) && !finder->columns->used[column] &&
                (pass == 1 || finder->chosen[column]))
                return column;
    return NO_COLUMN;
}

bool column_is_chosen(const struct csv *csv, size_t column, const struct column_choice *choice)
{
    const char *wanted = choice->heading;
    for (size_t other = 0; other < csv->column_count; other++)
        if (same_name(csv->headings[other], wanted))
            return same_name(csv->headings[column], wanted);
    double number = 0;
    return parse_real(wanted, &number) && number == (double)(column + 1);
}

static void apply_choice(struct finder *finder, size_t column, const struct column_choice *choice)
{
    const struct figure_names *names = finder->request->names;
    const size_t panel = panel_of(names, finder->request->panel_count, choice->role);
    struct heading *heading = &finder->columns->headings[column];
    const bool is_metric = panel < finder->request->panel_count;
    *heading = (struct heading){is_metric                        ? HEADING_METRIC
                                : strcmp(choice->role, "x") == 0 ? HEADING_AXIS
                                                                 : HEADING_COLUMN};
    snprintf(heading->name, sizeof heading->name, "%s",
             is_metric ? names->metrics[panel] : choice->role);
    finder->columns->labels[column] = strcmp(choice->role, "label") == 0;
    finder->columns->used[column] = is_among(choice->role, "label skip");
    finder->chosen[column] = true;
}

/* In pairs of X and Y, the curve's name stands above its X. */
static const char *heading_text(const struct csv *csv, size_t column)
{
    return column > 0 && same_name(csv->headings[column], "y") && *csv->above[column - 1]
               ? csv->above[column - 1]
               : csv->headings[column];
}

static void read_headings(struct finder *finder)
{
    const struct column_request *request = finder->request;
    const struct csv *csv = finder->csv;
    for (size_t column = 0; column < csv->column_count; column++) {
        struct heading *heading = &finder->columns->headings[column];
        *heading = heading_read(heading_text(csv, column), request->names, request->panel_count);
        if (heading->kind != HEADING_METRIC && heading_text(csv, column) != csv->headings[column])
            *heading = (struct heading){HEADING_UNKNOWN};
        finder->numeric[column] = column_is_numeric(csv, column);
        finder->columns->used[column] =
            column_is_empty(csv, column) || column_is_index(csv, column);
        for (size_t i = 0; i < request->choice_count; i++)
            if (column_is_chosen(csv, column, &request->choices[i]))
                apply_choice(finder, column, &request->choices[i]);
        finder->names_metric |= heading->kind == HEADING_METRIC && finder->numeric[column];
    }
}

static size_t named_axis(const struct finder *finder)
{
    size_t best = NO_COLUMN;
    int best_rank = INT32_MAX;
    for (size_t column = 0; column < finder->csv->column_count; column++) {
        const struct heading *heading = &finder->columns->headings[column];
        const int rank = finder->chosen[column] ? -1
                         : heading->remark      ? FORM_DERIVED
                                                : (int)heading->form;
        if (heading->kind == HEADING_AXIS && heading->form != FORM_DERIVED && rank < best_rank) {
            best = column;
            best_rank = rank;
        }
    }
    return best;
}

/* Without a heading that names the axis: the first column with numbers, unless it names another. */
static bool guess_axis(struct finder *finder)
{
    const struct csv *csv = finder->csv;
    const char *axis = finder->request->names->axis;
    struct error *error = finder->request->error;
    size_t x = NO_COLUMN;
    for (size_t column = csv->column_count; column-- > 0;) {
        const struct heading *heading = &finder->columns->headings[column];
        if (heading->kind == HEADING_AXIS)
            return FAIL(error, ERROR_INPUT,
                        "%s: %s is in another unit than the figure's %s; convert its values",
                        csv->name, title(finder, column), axis);
        if (heading->kind == HEADING_SETTING && is_among(heading->name, "snr_db ebn0_db") &&
            is_among(axis, "snr_db ebn0_db"))
            return FAIL(error, ERROR_INPUT, "%s runs along %s, but the figure along %s", csv->name,
                        heading->name, axis);
        if (finder->numeric[column] && !finder->columns->used[column] &&
            heading->kind != HEADING_METRIC &&
            (heading->kind != HEADING_COLUMN || !*heading->name) &&
            (x == NO_COLUMN || !same_name(csv->headings[x], "x") ||
             same_name(csv->headings[column], "x")))
            x = column;
    }
    if (x == NO_COLUMN)
        return FAIL(error, ERROR_INPUT,
                    "%s: no column holds %s, along which the figure runs; name one, or choose it "
                    "with --column x=HEADING",
                    csv->name, axis);
    const struct heading *heading = &finder->columns->headings[x];
    if (heading->kind != HEADING_UNKNOWN)
        return FAIL(error, ERROR_INPUT,
                    "%s: %s is another quantity than %s, along which the figure runs%s%s; "
                    "--column x=HEADING chooses the column all the same",
                    csv->name, title(finder, x), axis, heading->remark ? "; " : "",
                    heading->remark ? heading->remark : "");
    finder->x = x;
    return true;
}

/* Where the heading of the axis comes again, each curve has x values of its own. */
static bool is_x(const struct finder *finder, size_t column)
{
    const char *const *headings = finder->csv->headings;
    return column == finder->x ||
           (finder->columns->headings[column].kind == HEADING_AXIS && finder->chosen[column]) ||
           (!finder->chosen[column] && *headings[finder->x] &&
            same_name(headings[column], headings[finder->x]));
}

static bool find_axis(struct finder *finder)
{
    finder->x = named_axis(finder);
    if (finder->x == NO_COLUMN && !guess_axis(finder))
        return false;
    const struct heading *heading = &finder->columns->headings[finder->x];
    if (heading->kind != HEADING_AXIS || heading->remark || heading->form == FORM_GUESSED)
        text_printf(finder->request->guesses, "; took %s for %s", title(finder, finder->x),
                    finder->request->names->axis);
    for (size_t column = 0; column < finder->csv->column_count; column++)
        finder->columns->used[column] |= is_x(finder, column);
    return true;
}

/* Whether rows that share their x value and their labels so far differ in the column. */
static bool parts_rows(const struct finder *finder, size_t column)
{
    bool marked[CSV_MOST_COLUMNS];
    memcpy(marked, finder->columns->labels, sizeof marked);
    marked[finder->x] = true;
    const size_t without = distinct_rows(finder->csv, marked);
    marked[column] = true;
    return without < finder->csv->row_count && distinct_rows(finder->csv, marked) > without;
}

/* For a column of numbers, such as the MCS or a number of antennas. */
static bool is_parameter(const struct finder *finder, size_t column)
{
    const struct heading *heading = &finder->columns->headings[column];
    if (!*finder->csv->headings[column] || heading->kind == HEADING_METRIC ||
        heading->kind == HEADING_AXIS || finder->chosen[column])
        return false;
    bool marked[CSV_MOST_COLUMNS] = {0};
    marked[column] = true;
    const size_t values = distinct_rows(finder->csv, marked);
    const bool few = values >= 2 && values <= MOST_RECURRING;
    const bool recur = few && 2 * values <= finder->csv->row_count;
    const bool is_noise = is_among(heading->name, "snr_db ebn0_db") &&
                          is_among(finder->request->names->axis, "snr_db ebn0_db");
    if (heading->kind == HEADING_SETTING)
        return !is_noise && (recur || parts_rows(finder, column));
    if (heading->kind == HEADING_COLUMN)
        return recur && finder->names_metric && is_among(heading->name, "bits symbols") &&
               parts_rows(finder, column);
    return (recur && column < finder->x) || (few && values < finder->csv->row_count &&
                                             finder->names_metric && parts_rows(finder, column));
}

/* Text comes first, so that numbers label only what it leaves together. */
static void find_labels(struct finder *finder)
{
    struct columns *columns = finder->columns;
    for (size_t i = 0; i < 2 * finder->csv->column_count; i++) {
        const size_t column = i % finder->csv->column_count;
        const struct heading *heading = &columns->headings[column];
        if (columns->used[column] || finder->numeric[column] != (i >= finder->csv->column_count))
            continue;
        /* In the table of `show --csv`, the axes stand before the metric. */
        if (columns->metric != NO_COLUMN)
            columns->labels[column] = column < columns->metric && heading->kind != HEADING_COLUMN;
        else if (finder->numeric[column])
            columns->labels[column] = is_parameter(finder, column);
        else if (heading->kind == HEADING_COLUMN)
            columns->labels[column] =
                *heading->name ? strcmp(heading->name, "note") != 0 : parts_rows(finder, column);
        else
            columns->labels[column] =
                heading->kind != HEADING_METRIC || heading->form != FORM_PLAIN;
        columns->used[column] = columns->labels[column];
        if (columns->labels[column] && finder->numeric[column] && columns->metric == NO_COLUMN &&
            heading->kind != HEADING_SETTING)
            text_printf(finder->request->guesses, "; took %s for the curves' labels",
                        title(finder, column));
    }
}

static struct column_set *add_set(struct finder *finder, size_t y, const char *metric,
                                  const char *heading)
{
    size_t x = finder->x;
    for (size_t column = x; column < y; column++)
        x = is_x(finder, column) ? column : x;
    struct columns *columns = finder->columns;
    columns->used[y] = true;
    columns->sets[columns->set_count] =
        (struct column_set){x, y, NO_COLUMN, NO_COLUMN, NO_COLUMN, metric, heading};
    return &columns->sets[columns->set_count++];
}

/* Beside the metric itself, "BER low" is its bar. Alone or beside "BER medium", it is the curve
 * at a low setting. */
static void add_named_sets(struct finder *finder, const char *metric)
{
    const struct csv *csv = finder->csv;
    bool any_chosen = false;
    bool any_curve = false;
    for (size_t column = 0; column < csv->column_count; column++) {
        const bool named = is_named(finder, column, HEADING_METRIC, metric);
        const enum heading_form form = finder->columns->headings[column].form;
        any_chosen |= named && finder->chosen[column];
        any_curve |= named && form <= FORM_GUESSED && !strcasestr(csv->headings[column], "medium");
    }
    size_t found[CSV_MOST_COLUMNS];
    size_t count = 0;
    for (size_t column = 0; column < csv->column_count; column++)
        if (is_named(finder, column, HEADING_METRIC, metric) && !finder->columns->used[column] &&
            finder->chosen[column] == any_chosen &&
            finder->columns->headings[column].form <= (any_curve ? FORM_GUESSED : FORM_HIGH))
            found[count++] = column;
    for (size_t i = 0; i < count; i++) {
        const enum heading_form form = finder->columns->headings[found[i]].form;
        add_set(finder, found[i], metric,
                count > 1 || form != FORM_PLAIN ? heading_text(csv, found[i]) : "");
        if (form >= FORM_GUESSED)
            text_printf(finder->request->guesses, "; took %s for %s", title(finder, found[i]),
                        metric);
    }
}

static bool has_set(const struct columns *columns, const char *metric)
{
    for (size_t i = 0; i < columns->set_count; i++)
        if (strcmp(columns->sets[i].metric, metric) == 0)
            return true;
    return false;
}

/* A rate that the table does not give may follow from its counts. */
static void add_counted_sets(struct finder *finder)
{
    static const char *const pairs[][3] = {
        {"bit_errors", "bits", "ber"},      {"symbol_errors", "symbols", "ser"},
        {"block_errors", "blocks", "bler"}, {"block_errors", "trials", "bler"},
        {"errors", "bits", "ber"},          {"errors", "symbols", "ser"},
        {"errors", "blocks", "bler"},       {"errors", "trials", NULL}};
    const struct column_request *request = finder->request;
    bool taken[CSV_MOST_COLUMNS] = {0};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const size_t errors = find_column(finder, pairs[i][0]);
        const size_t trials = find_column(finder, pairs[i][1]);
        if (errors == NO_COLUMN || trials == NO_COLUMN || taken[errors] ||
            (finder->names_metric && !finder->chosen[errors] && strcmp(pairs[i][0], "errors") == 0))
            continue;
        taken[errors] = true;
        const char *metric = pairs[i][2] ? pairs[i][2] : request->names->metrics[0];
        if (panel_of(request->names, request->panel_count, metric) == request->panel_count ||
            has_set(finder->columns, metric) || (!pairs[i][2] && request->panel_count > 1))
            continue;
        add_set(finder, errors, metric, "")->trials = trials;
        finder->columns->used[trials] = true;
        text_printf(request->guesses, "; took %s over %s for %s, with bars for independent errors",
                    title(finder, errors), title(finder, trials), metric);
    }
}

/* A heading such as "code A" or "coding" has a setting's word, but describes a curve of rates. */
static bool may_be_curve(const struct finder *finder, size_t column)
{
    const struct heading *heading = &finder->columns->headings[column];
    if (heading->kind == HEADING_UNKNOWN || is_named(finder, column, HEADING_COLUMN, "value"))
        return true;
    const bool describes =
        heading->kind == HEADING_SETTING
            ? heading->form == FORM_GUESSED || is_among(heading->name, "code modulation estimator")
            : is_named(finder, column, HEADING_COLUMN, "errors");
    return describes && column_holds_rates(finder->csv, column);
}

/* Where no heading names a metric, each column of numbers is a curve of the only panel. */
static void add_unnamed_sets(struct finder *finder)
{
    const struct csv *csv = finder->csv;
    const char *metric = finder->request->names->metrics[0];
    for (size_t column = 0; column < csv->column_count; column++) {
        const bool is_value = is_named(finder, column, HEADING_COLUMN, "value");
        if (finder->columns->used[column] || !finder->numeric[column] ||
            !may_be_curve(finder, column))
            continue;
        const char *text = heading_text(csv, column);
        add_set(finder, column, metric,
                is_value || (!*text && csv->column_count == 2) ? ""
                : *text                                        ? text
                                                               : title(finder, column));
        if (text == csv->headings[column])
            text_printf(finder->request->guesses, "; took %s for %s", title(finder, column),
                        metric);
        else
            text_printf(finder->request->guesses, "; took '%.40s' for %s", text, metric);
    }
}

/* A bar belongs to the nearest curve on its left that it can belong to, or else to the first. */
static void attach_bar(struct finder *finder, size_t column)
{
    struct columns *columns = finder->columns;
    const struct heading *heading = &columns->headings[column];
    const bool of_metric = heading->kind == HEADING_METRIC;
    const bool low =
        of_metric ? heading->form == FORM_LOW : is_named(finder, column, HEADING_COLUMN, "ci_low");
    if (!low && !(of_metric ? heading->form == FORM_HIGH
                            : is_named(finder, column, HEADING_COLUMN, "ci_high")))
        return;
    struct column_set *owner = NULL;
    for (struct column_set *set = columns->sets; set < columns->sets + columns->set_count; set++)
        if ((!of_metric || (set->metric && strcmp(set->metric, heading->name) == 0)) &&
            (!owner ||
             (set->y < column ? owner->y > column || set->y > owner->y : set->y < owner->y)))
            owner = set;
    if (!owner)
        return;
    for (size_t between = owner->y + 1; !of_metric && between < column; between++)
        if (columns->headings[between].kind == HEADING_METRIC && !finder->chosen[column] &&
            columns->headings[between].form <= FORM_GUESSED)
            return; /* it is the bar of a metric without a panel */
    size_t *end = low ? &owner->low : &owner->high;
    if (*end != NO_COLUMN && !finder->chosen[column])
        return;
    *end = column;
    columns->used[column] = true;
    if (!of_metric && columns->set_count > 1)
        text_printf(finder->request->guesses, "; took %s for a bar of %s", title(finder, column),
                    title(finder, owner->y));
}

bool columns_find(const struct column_request *request, struct columns *columns)
{
    *columns = (struct columns){.metric = NO_COLUMN};
    struct finder finder = {request, request->csv, columns};
    read_headings(&finder);
    const size_t value = find_column(&finder, "value");
    columns->metric = value == NO_COLUMN ? NO_COLUMN : find_column(&finder, "metric");
    if (!find_axis(&finder))
        return false;
    if (columns->metric != NO_COLUMN) {
        columns->used[columns->metric] = true;
        add_set(&finder, value, NULL, "");
    }
    find_labels(&finder);
    if (columns->metric == NO_COLUMN) {
        for (size_t panel = 0; panel < request->panel_count; panel++)
            add_named_sets(&finder, request->names->metrics[panel]);
        add_counted_sets(&finder);
    }
    if (columns->set_count == 0 && !finder.names_metric) {
        if (request->panel_count > 1)
            return FAIL(request->error, ERROR_INPUT,
                        "%s: no column is named after a metric of the figure; choose one with "
                        "--column %s=HEADING, or choose one panel with --metric",
                        request->csv->name, request->names->metrics[0]);
        add_unnamed_sets(&finder);
    }
    for (size_t column = 0; column < request->csv->column_count; column++)
        if (!columns->used[column])
            attach_bar(&finder, column);
    return true;
}
