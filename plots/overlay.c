#include "plots/overlay.h"

#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"

enum { NO_COLUMN = CSV_MOST_COLUMNS };

struct reading {
    struct overlay_target *target;
    const struct csv *csv;
    const char *name;
    size_t x, metric, low, high;
    bool labels[CSV_MOST_COLUMNS]; /* the columns that tell curves apart */
    size_t placed;
    struct arena *arena;
    struct error *error;
};

/* "SNR (dB)" and "Eb/N0 [dB]" stand for snr_db and ebn0_db, with or without their unit. */
static bool is_heading_of(const char *heading, const char *name)
{
    char whole[64] = "";
    char bare[64] = "";
    for (size_t i = 0, length = 0; heading[i] && length + 1 < sizeof whole; i++) {
        if (strchr("([", heading[i]) && !*bare)
            memcpy(bare, whole, sizeof bare);
        if (!strchr("()[]/%", heading[i]))
            whole[length++] = heading[i];
    }
    char with_unit[72];
    snprintf(with_unit, sizeof with_unit, "%sdb", whole);
    return *heading && (same_name(whole, name) || same_name(with_unit, name) ||
                        (*bare && same_name(bare, name)));
}

static size_t find_column(const struct csv *csv, const char *name)
{
    for (size_t column = 0; column < csv->column_count; column++)
        if (is_heading_of(csv->headings[column], name))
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

/* NaN for an empty cell. */
static bool read_cell(const struct reading *reading, const struct csv_row *row, size_t column,
                      double *number)
{
    const char *cell = column == NO_COLUMN ? "" : row->cells[column];
    *number = NAN;
    return same_name(cell, "") || same_name(cell, "nan") || same_name(cell, "na") ||
           same_name(cell, "n/a") || csv_number(reading->csv, cell, number) ||
           FAIL(reading->error, ERROR_INPUT, "%s:%u: '%.40s' in column %zu is not a number",
                reading->csv->name, row->line, cell, column + 1);
}

static const char *label_of(const struct reading *reading, const struct csv_row *row,
                            const char *heading, struct text *label)
{
    text_printf(label, "%s%s%s", reading->name, *heading ? ", " : "", heading);
    for (size_t column = 0; column < reading->csv->column_count; column++)
        if (reading->labels[column] && *row->cells[column] &&
            strcmp(row->cells[column], "default") != 0)
            text_printf(label, ", %s", row->cells[column]);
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
                      struct panel *panel, const char *heading)
{
    struct figure_sample sample = {0};
    if (!read_cell(reading, row, reading->x, &sample.x) ||
        !read_cell(reading, row, column, &sample.y) ||
        !read_cell(reading, row, reading->low, &sample.low) ||
        !read_cell(reading, row, reading->high, &sample.high))
        return false;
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
    for (const struct csv_row *row = reading->csv->rows;
         row < reading->csv->rows + reading->csv->row_count; row++)
        if ((reading->metric == NO_COLUMN ||
             same_name(row->cells[reading->metric], reading->target->metrics[panel])) &&
            !add_point(reading, row, column, &reading->target->figure->panels[panel], heading))
            return false;
    return true;
}

static bool find_horizontal(struct reading *reading)
{
    static const char *const noise_axes[] = {"snr_db", "ebn0_db", "ebno_db"};
    const struct csv *csv = reading->csv;
    const char *axis = reading->target->axis;
    reading->x = find_column(csv, strrchr(axis, '.') && find_column(csv, axis) == NO_COLUMN
                                      ? strrchr(axis, '.') + 1
                                      : axis);
    if (reading->x == NO_COLUMN && strcmp(axis, "ebn0_db") == 0)
        reading->x = find_column(csv, "ebno_db");
    for (size_t i = 0; reading->x == NO_COLUMN && i < COUNT_OF(noise_axes); i++)
        if (find_column(csv, noise_axes[i]) != NO_COLUMN)
            return FAIL(reading->error, ERROR_INPUT, "%s runs along %s, but the figure along %s",
                        csv->name, noise_axes[i], axis);
    for (size_t column = 0; reading->x == NO_COLUMN && column < csv->column_count; column++)
        reading->x = is_numeric(csv, column) ? column : NO_COLUMN;
    return true;
}

/* Columns without a metric's name are each a curve, where there is only one panel to put them in.
 */
static bool add_other_columns(struct reading *reading)
{
    static const char *const common_metrics[] = {"ber", "ser", "bler"};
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
        bool is_curve = column != reading->x && column != reading->low && column != reading->high &&
                        is_numeric(csv, column);
        for (size_t i = 0; i < COUNT_OF(common_metrics); i++)
            is_curve &= !is_heading_of(heading, common_metrics[i]);
        if (is_curve && !add_column(reading, column, 0, same_name(heading, "value") ? "" : heading))
            return false;
    }
    return true;
}

bool overlay_points(struct overlay_target *target, const struct csv *csv, const char *name,
                    struct arena *arena, struct error *error)
{
    struct reading reading = {target,
                              csv,
                              name,
                              .metric = find_column(csv, "metric"),
                              .low = find_column(csv, "ci_low"),
                              .high = find_column(csv, "ci_high"),
                              .arena = arena,
                              .error = error};
    if (!find_horizontal(&reading))
        return false;
    /* In the table of `show --csv`, the axes stand before the metric. */
    for (size_t column = 0; column < csv->column_count; column++)
        reading.labels[column] =
            column != reading.x &&
            (reading.metric != NO_COLUMN
                 ? column < reading.metric
                 : !is_numeric(csv, column) && find_column(csv, "note") != column);
    bool named = false;
    for (size_t panel = 0; panel < target->figure->panel_count; panel++) {
        const size_t column =
            find_column(csv, reading.metric != NO_COLUMN ? "value" : target->metrics[panel]);
        named |= column != NO_COLUMN;
        if (column != NO_COLUMN && !add_column(&reading, column, panel, ""))
            return false;
    }
    if (!named && !add_other_columns(&reading))
        return false;
    return reading.placed > 0 || FAIL(error, ERROR_INPUT,
                                      "%s: no point belongs to a metric of the figure, such as %s; "
                                      "--metric chooses the panels",
                                      csv->name, target->metrics[0]);
}
