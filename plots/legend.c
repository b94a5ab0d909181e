#include "plots/legend.h"

#include <string.h>

#include "plots/pens.h"

enum { MOST_ENTRIES = FIGURE_MOST_PANELS * (FIGURE_MOST_SERIES + FIGURE_MOST_GUIDES) };

/* In units of the legend's font size. */
static const double sample_length = 2.6, sample_gap = 0.5, column_gap = 1.3, row_gap = 0.12;

static void add_once(struct legend *legend, struct legend_entry entry)
{
    for (size_t i = 0; entry.label && i < legend->count; i++)
        if (strcmp(legend->entries[i].label, entry.label) == 0)
            return;
    if (entry.label && *entry.label)
        legend->entries[legend->count++] = entry;
}

static void gather(struct legend *legend, const struct figure *figure)
{
    const struct panel *end = figure->panels + figure->panel_count;
    for (size_t i = 0; i < figure->entry_count; i++)
        legend->entries[legend->count++] = figure->entries[i];
    for (const struct panel *panel = figure->panels; panel < end; panel++)
        for (const struct series *own = panel->series; own < panel->series + panel->series_count;
             own++)
            add_once(legend,
                     (struct legend_entry){own->label, own->style, pen_of(&figure->page, own)});
    for (const struct panel *panel = figure->panels; panel < end; panel++)
        for (size_t i = 0; i < panel->guide_count; i++)
            add_once(legend, (struct legend_entry){panel->guides[i].label, SERIES_GUIDE});
}

/* Measures the columns, and with a layout places them too. */
static struct box walk(const struct legend *legend, double left, double top, struct layout *layout,
                       struct arena *arena)
{
    const double size = legend->style->small_text;
    const double indent = (sample_length + sample_gap) * size;
    struct box whole = {0};
    double x = 0;
    double depth = 0;
    for (size_t i = 0, row = 0; i < legend->count; i++, row++) {
        const struct legend_entry *entry = &legend->entries[i];
        if (row == legend->rows || (row > 0 && entry->starts_group && legend->parts_groups)) {
            x = whole.width + column_gap * size;
            depth = 0;
            row = 0;
        }
        const double middle = top - depth - 0.5 * line_spacing * size;
        if (layout) {
            layout->entries[layout->entry_count++] = (struct placed_entry){
                *entry, {left + x, middle - 0.4 * size, sample_length * size, 0.8 * size}};
            place_lines(layout, (struct placed_text){.x = left + x + indent, middle, size},
                        entry->label, legend->text_width, arena);
        }
        for (const char *rest = entry->label; *rest;) {
            const struct phrase line = next_line(&rest, legend->text_width / size);
            whole.width = fmax(whole.width, x + indent + size * phrase_width(line));
            depth += line_spacing * size;
        }
        depth += row_gap * size;
        whole.height = fmax(whole.height, depth);
    }
    return whole;
}

static bool fits(struct legend *legend, double width)
{
    const struct box whole = walk(legend, 0, 0, NULL, NULL);
    legend->width = whole.width;
    legend->height = whole.height;
    return whole.width <= width + 1e-3;
}

bool legend_plan(struct legend *legend, const struct figure *figure, const struct style *style,
                 double width, bool one_column, struct arena *arena)
{
    *legend = (struct legend){
        style, 0, ARENA_NEW(arena, struct legend_entry, FIGURE_MOST_SERIES + MOST_ENTRIES),
        fmax(width - (sample_length + sample_gap) * style->small_text, 2 * style->small_text)};
    if (!legend->entries)
        return false;
    if (figure->page.legend != LEGEND_NONE)
        gather(legend, figure);

    /* A column for each group is easier to read, and worth a few more rows. */
    legend->rows = one_column ? legend->count : 1;
    while (!fits(legend, width) && legend->rows < legend->count)
        legend->rows++;
    struct legend parted = *legend;
    parted.parts_groups = true;
    while (!one_column && !fits(&parted, width) && parted.rows < legend->rows + 2)
        parted.rows++;
    if (!one_column && fits(&parted, width))
        *legend = parted;
    return true;
}

void legend_place(const struct legend *legend, double left, double top, struct layout *layout,
                  struct arena *arena)
{
    layout->entries = ARENA_NEW(arena, struct placed_entry, legend->count);
    if (layout->entries)
        walk(legend, left, top, layout, arena);
}
