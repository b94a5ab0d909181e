#include "plots/overlay.h"

#include <string.h>

#include "core/encoding.h"
#include "core/units.h"

enum { MOST_LINES_NAMED = 8 };
static const double most_trials = 1e15;

/* What became of a row; several may hold. */
enum row_fate { ROW_DRAWN = 1, ROW_OFF_SCALE = 2, ROW_BAD_BAR = 4, ROW_NO_PANEL = 8 };

struct reading {
    struct overlay_target *target;
    const struct csv *csv;
    const char *name;
    struct columns columns;
    uint8_t *fates; /* [row] */
    size_t placed;
    struct arena *arena;
    struct error *error;
};

static bool is_percent(const struct csv *csv, const struct csv_row *row, size_t column)
{
    return column != NO_COLUMN && (csv->in_percent[column] || strchr(row->cells[column], '%'));
}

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

/* Turns the count of errors in sample->y into a rate. The table does not tell how errors bunch, so
 * the bars are Clopper and Pearson's. */
static bool divide_counts(const struct reading *reading, const struct csv_row *row,
                          const struct column_set *set, struct figure_sample *sample)
{
    const double errors = sample->y;
    double trials = 0;
    if (!read_cell(reading, row, set->trials, &trials))
        return false;
    sample->y = NAN;
    if (isnan(errors) || isnan(trials) || (errors == 0 && trials == 0))
        return true;
    if (errors < 0 || errors > trials || trials > most_trials || errors != floor(errors) ||
        trials != floor(trials))
        return FAIL(reading->error, ERROR_INPUT,
                    "%s:%u: '%.40s' of '%.40s' is no count of errors among trials; if the column "
                    "holds rates, choose it with --column %s=HEADING",
                    reading->csv->name, row->line, row->cells[set->y], row->cells[set->trials],
                    set->metric);
    const struct tally tally = {{errors}, {trials}, errors, trials, errors, errors};
    const struct estimate rate = estimate_rate(&tally, (struct rate_kind){.burst_limit = 1});
    sample->y = rate.value;
    sample->low = set->low == NO_COLUMN ? rate.low : sample->low;
    sample->high = set->high == NO_COLUMN ? rate.high : sample->high;
    return true;
}

/* `scale_bars` gives bars without a unit that of a rate in percent. */
static bool read_sample(const struct reading *reading, const struct csv_row *row,
                        const struct column_set *set, bool scale_bars, struct figure_sample *sample)
{
    *sample = (struct figure_sample){0};
    if (!read_cell(reading, row, set->x, &sample->x) ||
        !read_cell(reading, row, set->y, &sample->y) ||
        !read_cell(reading, row, set->low, &sample->low) ||
        !read_cell(reading, row, set->high, &sample->high))
        return false;
    if (scale_bars && is_percent(reading->csv, row, set->y)) {
        sample->low /= is_percent(reading->csv, row, set->low) ? 1 : 100;
        sample->high /= is_percent(reading->csv, row, set->high) ? 1 : 100;
    }
    return set->trials == NO_COLUMN || divide_counts(reading, row, set, sample);
}

/* With some room for rounded digits. */
static bool bars_hold(const struct figure_sample *sample)
{
    const double room = 0.05 * fabs(sample->y);
    return !(sample->low > sample->y + room) && !(sample->high < sample->y - room);
}

/* Bars share the percent of their rate, unless they hold more of its points as plain fractions. */
static bool bars_are_percent(const struct reading *reading, const struct column_set *set)
{
    size_t held[2] = {0};
    for (size_t row = 0; row < reading->csv->row_count; row++) {
        const struct csv_row *cells = &reading->csv->rows[row];
        struct figure_sample sample;
        for (size_t scaled = 0; scaled < 2 && is_percent(reading->csv, cells, set->y); scaled++)
            held[scaled] += read_sample(reading, cells, set, scaled, &sample) && bars_hold(&sample);
    }
    return held[1] >= held[0];
}

static bool add_point(struct reading *reading, const struct csv_row *row,
                      const struct column_set *set, size_t index, struct figure_sample sample)
{
    struct panel *panel = &reading->target->figure->panels[index];
    uint8_t *fate = &reading->fates[row - reading->csv->rows];
    if (reading->target->is_rate[index] && (sample.y < 0 || sample.y > 1))
        return FAIL(reading->error, ERROR_INPUT,
                    "%s:%u: '%.40s' in column %zu is no rate from 0 to 1; give one point in each "
                    "row, and put %% in the heading of percentages",
                    reading->csv->name, row->line, row->cells[set->y], set->y + 1);
    if (!bars_hold(&sample)) {
        sample.low = sample.high = NAN;
        *fate |= ROW_BAD_BAR;
    }
    const bool off_scale = panel->y.logarithmic && sample.y <= 0;
    if (off_scale)
        sample.y = NAN; /* with an upper end it is a bound */
    if (isnan(sample.x))
        return true;
    if ((isnan(sample.y) && !(sample.high > 0)) || (panel->x.logarithmic && sample.x <= 0)) {
        *fate |= off_scale || !isnan(sample.y) ? ROW_OFF_SCALE : 0;
        return true;
    }
    struct text label = {0};
    struct series *series =
        series_for(reading, panel, label_of(reading, row, set->heading, &label));
    text_free(&label);
    if (!series || series->count == OVERLAY_MOST_POINTS)
        return FAIL(reading->error, ERROR_INPUT,
                    "%s:%u: more than the limit of %d curves in a panel, or %d points on a curve",
                    reading->csv->name, row->line, FIGURE_MOST_SERIES, OVERLAY_MOST_POINTS);
    series->samples[series->count++] = sample;
    *fate |= ROW_DRAWN;
    reading->placed++;
    return true;
}

static bool add_set(struct reading *reading, const struct column_set *set)
{
    const size_t panel_count = reading->target->figure->panel_count;
    const bool scale_bars = bars_are_percent(reading, set);
    for (size_t i = 0; i < reading->csv->row_count; i++) {
        const struct csv_row *row = &reading->csv->rows[i];
        const size_t panel =
            panel_of(&reading->target->names, panel_count,
                     set->metric ? set->metric : row->cells[reading->columns.metric]);
        struct figure_sample sample;
        if (panel == panel_count)
            reading->fates[i] |= ROW_NO_PANEL;
        else if (!read_sample(reading, row, set, scale_bars, &sample) ||
                 !add_point(reading, row, set, panel, sample))
            return false;
    }
    return true;
}

/* Gives the number of lines so far. */
static size_t name_line(unsigned line, size_t named, const char *what, struct text *note)
{
    if (named == 0)
        text_printf(note, "; left out %s at line %u", what, line);
    else if (named < MOST_LINES_NAMED)
        text_printf(note, ", %u", line);
    return named + 1;
}

static void end_lines(size_t named, struct text *note)
{
    if (named > MOST_LINES_NAMED)
        text_printf(note, " and %zu more", named - MOST_LINES_NAMED);
}

/* The rows with that fate, or with 0 those that have none. */
static void note_rows(const struct reading *reading, unsigned fate, const char *what,
                      struct text *note)
{
    size_t named = 0;
    for (size_t row = 0; row < reading->csv->row_count; row++)
        if (fate ? reading->fates[row] & fate : !reading->fates[row])
            named = name_line(reading->csv->rows[row].line, named, what, note);
    end_lines(named, note);
}

static void note_columns(const struct reading *reading, struct text *note)
{
    const struct figure_names *names = &reading->target->names;
    const size_t panel_count = reading->target->figure->panel_count;
    const char *start = "; left out ";
    for (size_t column = 0; column < reading->csv->column_count; column++) {
        const struct heading *heading = &reading->columns.headings[column];
        if (reading->columns.used[column])
            continue;
        text_printf(note, "%s%s", start, column_title(reading->csv, column, reading->arena));
        start = ", ";
        bool measured = false;
        for (size_t study = 0; study < names->study_count; study++)
            measured |= results_metric(&names->studies[study], heading->name) != NULL;
        if (heading->kind == HEADING_METRIC && heading->form <= FORM_GUESSED && measured &&
            panel_of(names, panel_count, heading->name) == panel_count)
            text_printf(note, " (it needs --metric %s)", heading->name);
    }
}

/* Adds a clause for each, behind "; ". */
static void note_omissions(const struct reading *reading, struct text *note)
{
    note_columns(reading, note);
    size_t named = 0;
    while (named < reading->csv->aside_count)
        named = name_line(reading->csv->asides[named], named, "a remark or a sum", note);
    end_lines(named, note);
    note_rows(reading, ROW_NO_PANEL, "a metric without a panel", note);
    note_rows(reading, ROW_OFF_SCALE, "a value that a logarithmic axis cannot show", note);
    note_rows(reading, ROW_BAD_BAR, "a bar that does not hold its point", note);
    if (reading->columns.set_count > 0)
        note_rows(reading, 0, "a row without a point", note);
}

static bool add_table(struct reading *reading, struct text *note)
{
    struct overlay_target *target = reading->target;
    const struct csv *csv = reading->csv;
    const struct column_request request = {csv,
                                           &target->names,
                                           target->figure->panel_count,
                                           target->choice_count,
                                           target->choices,
                                           note,
                                           reading->arena,
                                           reading->error};
    reading->fates = ARENA_NEW(reading->arena, uint8_t, csv->row_count + 1);
    if (!reading->fates)
        return FAIL_MEMORY(reading->error);
    if (csv->guessed_encoding)
        text_append(note, "; took the text for Windows-1252, because it is not UTF-8");
    if (!columns_find(&request, &reading->columns))
        return false;
    for (size_t set = 0; set < reading->columns.set_count; set++)
        if (!add_set(reading, &reading->columns.sets[set]))
            return false;
    note_omissions(reading, note);
    if (reading->placed == 0)
        return FAIL(
            reading->error, ERROR_INPUT,
            "%s: no point belongs to a metric of the figure, such as %s%s; --metric chooses "
            "the panels, and --column the columns",
            csv->name, target->names.metrics[0], text_string(note));
    if (target->notes && note->length > 0) {
        text_append_printable(target->notes, csv->name);
        text_append(target->notes, ":");
        text_append_printable(target->notes, text_string(note) + 1);
        text_append(target->notes, "\n");
    }
    return !note->failed || FAIL_MEMORY(reading->error);
}

/* The axis's own name stands for x. */
static bool check_role(const struct overlay_target *target, struct column_choice *choice,
                       struct error *error)
{
    const size_t panel_count = target->figure->panel_count;
    const struct heading heading = heading_read(choice->role, &target->names, panel_count);
    if (heading.kind == HEADING_AXIS && heading.form == FORM_PLAIN)
        choice->role = "x";
    bool known = panel_of(&target->names, panel_count, choice->role) < panel_count;
    struct text roles = {0};
    for (size_t panel = 0; panel < panel_count; panel++)
        text_printf(&roles, "%s, ", target->names.metrics[panel]);
    text_append_choices(&roles, column_roles);
    for (size_t i = 0; column_roles[i]; i++)
        known |= strcmp(choice->role, column_roles[i]) == 0;
    if (!known)
        error_record(error, ERROR_INPUT,
                     "--column %.80s=%.80s: on this figure, a column can be %s; --metric chooses "
                     "the panels",
                     choice->role, choice->heading, text_string(&roles));
    text_free(&roles);
    return known;
}

static bool check_found(const struct column_choice *choice, size_t count, const struct csv *tables,
                        struct error *error)
{
    for (size_t table = 0; table < count; table++)
        for (size_t column = 0; column < tables[table].column_count; column++)
            if (column_is_chosen(&tables[table], column, choice))
                return true;
    return FAIL(error, ERROR_INPUT,
                "--column %.80s=%.80s: no table has that column; give its whole heading, or its "
                "number from 1",
                choice->role, choice->heading);
}

bool overlay_tables(struct overlay_target *target, size_t count, const struct csv *tables,
                    const char *const *names, struct arena *arena, struct error *error)
{
    for (size_t i = 0; i < target->choice_count; i++)
        if (!check_role(target, &target->choices[i], error) ||
            !check_found(&target->choices[i], count, tables, error))
            return false;
    bool added = true;
    for (size_t i = 0; added && i < count; i++) {
        struct reading reading = {target, &tables[i], names[i], .arena = arena, .error = error};
        struct text note = {0};
        added = add_table(&reading, &note);
        text_free(&note);
    }
    return added;
}
