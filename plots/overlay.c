#include "plots/overlay.h"

#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"
#include "plots/columns.h"

struct reading {
    struct overlay_target *target;
    const struct csv *csv;
    const char *name;
    struct columns columns;
    size_t placed;
    struct arena *arena;
    struct error *error;
};

/* NaN for an empty cell. */
static bool read_cell(const struct reading *reading, const struct csv_row *row, size_t column,
                      double *number)
{
    const char *cell = column == NO_COLUMN ? "" : row->cells[column];
    *number = NAN;
    if (same_name(cell, "") || same_name(cell, "nan") || same_name(cell, "na") ||
        same_name(cell, "n/a"))
        return true;
    if (!csv_number(reading->csv, cell, number))
        return FAIL(reading->error, ERROR_INPUT, "%s:%u: '%.40s' in column %zu is not a number",
                    reading->csv->name, row->line, cell, column + 1);
    *number /= reading->csv->in_percent[column] && !strchr(cell, '%') ? 100 : 1;
    return true;
}

static const char *label_of(const struct reading *reading, const struct csv_row *row,
                            const char *heading, struct text *label)
{
    text_printf(label, "%s%s%s", reading->name, *heading ? ", " : "", heading);
    for (size_t column = 0; column < reading->csv->column_count; column++) {
        const char *cell = row->cells[column];
        double number = 0;
        if (!reading->columns.labels[column] || !*cell || strcmp(cell, "default") == 0)
            continue;
        /* An apostrophe only kept it from being taken for a formula. */
        cell += cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1]);
        if (reading->columns.metric == NO_COLUMN && *reading->csv->headings[column] &&
            csv_number(reading->csv, cell, &number))
            text_printf(label, ", %s = %s", reading->csv->headings[column], cell);
        else
            text_printf(label, ", %s", cell);
    }
    return text_string(label);
}

/* Curves of one label look alike in every panel. NULL if the panel is full. */
static struct series *series_for(const struct reading *reading, struct panel *panel,
                                 const char *label)
{
    const struct figure *figure = reading->target->figure;
    uint32_t look = reading->target->next_look;
    for (size_t p = 0; p < figure->panel_count; p++) {
        for (size_t s = 0; s < figure->panels[p].series_count; s++) {
            const struct series *series = &figure->panels[p].series[s];
            if (!series->is_overlay || strcmp(series->label, label) != 0)
                continue;
            if (&figure->panels[p] == panel)
                return &panel->series[s];
            look = series->look;
        }
    }
    reading->target->next_look += look == reading->target->next_look;
    const char *kept = arena_copy_text(reading->arena, label);
    struct series *series = kept ? panel_add_series(panel, kept, SERIES_MARKERS, look,
                                                    OVERLAY_MOST_POINTS, reading->arena)
                                 : NULL;
    if (series)
        series->is_overlay = true;
    return series;
}

/* `heading` goes into the label. */
static bool add_point(struct reading *reading, const struct csv_row *row, size_t column,
                      size_t index, const char *heading)
{
    struct panel *panel = &reading->target->figure->panels[index];
    struct figure_sample sample = {0};
    if (!read_cell(reading, row, reading->columns.x, &sample.x) ||
        !read_cell(reading, row, column, &sample.y) ||
        !read_cell(reading, row, reading->columns.low, &sample.low) ||
        !read_cell(reading, row, reading->columns.high, &sample.high))
        return false;
    if (reading->target->is_rate[index] && (sample.y < 0 || sample.y > 1))
        return FAIL(reading->error, ERROR_INPUT,
                    "%s:%u: '%.40s' in column %zu is no rate from 0 to 1; give one point in each "
                    "row, and put %% in the heading of percentages",
                    reading->csv->name, row->line, row->cells[column], column + 1);
    if (panel->y.logarithmic && sample.y <= 0)
        sample.y = NAN; /* with an upper end it is a bound */
    if (isnan(sample.x) || (isnan(sample.y) && !(sample.high > 0)) ||
        (panel->x.logarithmic && sample.x <= 0))
        return true;
    struct text label = {0};
    struct series *series = series_for(reading, panel, label_of(reading, row, heading, &label));
    text_free(&label);
    if (!series || series->count == OVERLAY_MOST_POINTS)
        return FAIL(reading->error, ERROR_INPUT,
                    "%s:%u: more than the limit of %d curves in a panel, or %d points on a curve",
                    reading->csv->name, row->line, FIGURE_MOST_SERIES, OVERLAY_MOST_POINTS);
    series->samples[series->count++] = sample;
    reading->placed++;
    return true;
}

static bool add_column(struct reading *reading, size_t column, size_t panel, const char *heading)
{
    const size_t metric = reading->columns.metric;
    for (const struct csv_row *row = reading->csv->rows;
         row < reading->csv->rows + reading->csv->row_count; row++)
        if ((metric == NO_COLUMN ||
             same_name(row->cells[metric], reading->target->metrics[panel])) &&
            !add_point(reading, row, column, panel, heading))
            return false;
    return true;
}

/* Gives their number in *count. Several are told apart by their headings. */
static bool add_named_columns(struct reading *reading, size_t panel, size_t *count)
{
    const struct csv *csv = reading->csv;
    const char *name =
        reading->columns.metric != NO_COLUMN ? "value" : reading->target->metrics[panel];
    size_t named[CSV_MOST_COLUMNS];
    *count = 0;
    for (size_t column = 0; column < csv->column_count; column++)
        if (column != reading->columns.x && heading_names(csv->headings[column], name))
            named[(*count)++] = column;
    for (size_t i = 0; i < *count; i++)
        if (!add_column(reading, named[i], panel, *count > 1 ? csv->headings[named[i]] : ""))
            return false;
    return true;
}

static bool names_a_metric(const struct overlay_target *target, const char *heading)
{
    static const char *const common[] = {"ber", "ser", "bler"};
    bool names = false;
    for (size_t i = 0; i < COUNT_OF(common); i++)
        names |= heading_names(heading, common[i]);
    for (size_t study = 0; study < target->study_count; study++)
        for (size_t m = 0; m < target->studies[study].metric_count; m++)
            names |= heading_names(heading, target->studies[study].metrics[m].name);
    return names;
}

/* Columns without a metric's name are each a curve, if there is only one panel for them. */
static bool add_other_columns(struct reading *reading)
{
    const struct csv *csv = reading->csv;
    if (reading->target->figure->panel_count > 1)
        return FAIL(reading->error, ERROR_INPUT,
                    "%s: no column is named after a metric of the figure, such as %s; name one, or "
                    "choose one panel with --metric",
                    csv->name, reading->target->metrics[0]);
    for (size_t column = 0; column < csv->column_count; column++) {
        char place[32];
        snprintf(place, sizeof place, "column %zu", column + 1);
        const char *heading =
            *csv->headings[column] || csv->column_count == 2 ? csv->headings[column] : place;
        if (reading->columns.free[column] && !names_a_metric(reading->target, heading) &&
            !add_column(reading, column, 0, same_name(heading, "value") ? "" : heading))
            return false;
    }
    return true;
}

bool overlay_points(struct overlay_target *target, const struct csv *csv, const char *name,
                    struct arena *arena, struct error *error)
{
    struct reading reading = {target, csv, name, .arena = arena, .error = error};
    if (!columns_find(csv, target->axis, &reading.columns, error))
        return false;
    size_t named = 0;
    for (size_t panel = 0, count = 0; panel < target->figure->panel_count; panel++, named += count)
        if (!add_named_columns(&reading, panel, &count))
            return false;
    if (named == 0 && !add_other_columns(&reading))
        return false;
    return reading.placed > 0 || FAIL(error, ERROR_INPUT,
                                      "%s: no point belongs to a metric of the figure, such as %s; "
                                      "--metric chooses the panels",
                                      csv->name, target->metrics[0]);
}
