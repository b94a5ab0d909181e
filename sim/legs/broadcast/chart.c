/* The trace's figure: the time-frequency grid, with a panel for each frame and layer. */
#include "core/units.h"
#include "sim/legs/broadcast/occupants.h"
#include "sim/legs/broadcast/settings.h"

enum {
    MOST_COLUMNS = 320, /* of tiles; in a larger grid each shows one cell picked from within it */
    MOST_ROWS = 240,
    LABELLED_COLUMNS = 32,
    LABELLED_ROWS = 20,
    LOOKS = TILE_FIRST_COLOUR + MOST_PLPS,
};

struct sheet {
    const struct broadcast_settings *settings;
    const struct occupancy *occupancy;
    enum plp_layer layer;
    uint32_t data_symbols;
    uint32_t symbols, height; /* of the grid */
    uint32_t columns, rows;   /* of its tiles */
    struct arena *arena;
};

/* False above the cells of a short symbol. */
static bool address_of(const struct sheet *sheet, uint32_t symbol, uint32_t cell, uint32_t *address)
{
    const struct frame_shape *shape = &sheet->settings->shape;
    const uint32_t preambles = MIN(symbol, shape->preamble_symbols);
    const uint32_t data = symbol - preambles;
    *address = preambles * shape->preamble_cells + data * shape->cells_per_symbol + cell;
    return cell < (symbol < shape->preamble_symbols ? shape->preamble_cells
                   : data < sheet->data_symbols     ? shape->cells_per_symbol
                                                    : shape->closing_cells);
}

/* One of the `total` places within tile `index` of `count`. An even step would alias with the
 * subslices, so the choice is scattered by a hash. */
static uint32_t pick(uint32_t index, uint32_t count, uint32_t total)
{
    uint64_t hash = index;
    const uint64_t from = (uint64_t)index * total / count;
    const uint64_t to = (uint64_t)(index + 1) * total / count;
    for (int round = 0; round < 3; round++)
        hash = (hash ^ hash >> 29) * 0x9E3779B97F4A7C15U + 1;
    return (uint32_t)(from + (hash >> 32) % MAX(to - from, 1));
}

/* LOOKS where the grid has no cell. */
static uint32_t look_at(const struct sheet *sheet, uint32_t column, uint32_t row, uint32_t *cell)
{
    const struct plp_layout *layout = sheet->occupancy->layout;
    uint32_t address = 0;
    if (!address_of(sheet, pick(column, sheet->columns, sheet->symbols),
                    pick(row, sheet->rows, sheet->height), &address))
        return LOOKS;
    const struct occupant occupant = occupant_at(sheet->occupancy, sheet->layer, address);
    *cell = occupant.cell;
    if (occupant.takers != 1)
        return occupant.takers == 0 ? TILE_EMPTY : TILE_ALARM;
    return occupant.owner < layout->plp_count ? TILE_FIRST_COLOUR + layout->plps[occupant.owner].id
                                              : TILE_GREY;
}

static const char *name_of(const struct sheet *sheet, uint32_t look)
{
    static const char *const names[] = {
        [TILE_EMPTY] = "unused", [TILE_GREY] = "reserved", [TILE_ALARM] = "overlap"};
    return look < TILE_FIRST_COLOUR ? names[look] : sheet->settings->ids[look - TILE_FIRST_COLOUR];
}

/* "A12". A longer id, or one that would run into the number, is left to the legend. */
static const char *label_of(const struct sheet *sheet, uint32_t look, uint32_t cell)
{
    const char *id = name_of(sheet, look);
    const bool letter = id[1] == '\0' && (id[0] < '0' || id[0] > '9');
    return look < TILE_FIRST_COLOUR ? NULL
                                    : arena_printf(sheet->arena, "%s%u", letter ? id : "", cell);
}

/* Counts the tiles of each look; with `series`, also adds them. Unlabelled tiles of one look join
 * within a column. */
static void lay_tiles(const struct sheet *sheet, size_t *counts, struct series *const *series)
{
    const bool labelled = sheet->symbols <= LABELLED_COLUMNS && sheet->height <= LABELLED_ROWS;
    const bool joins = sheet->height > 2 * LABELLED_ROWS;
    const double width = (double)sheet->symbols / sheet->columns;
    const double height = (double)sheet->height / sheet->rows;
    const double left = -0.5 - sheet->settings->shape.preamble_symbols;
    for (uint32_t column = 0; column < sheet->columns; column++) {
        for (uint32_t row = 0, below = LOOKS; row < sheet->rows; row++) {
            uint32_t cell = 0;
            const uint32_t look = look_at(sheet, column, row, &cell);
            const bool fresh = !joins || look != below;
            below = look;
            counts[look] += fresh;
            struct series *own = series && look < LOOKS ? series[look] : NULL;
            if (!own)
                continue;
            if (fresh)
                own->samples[own->count++] = (struct figure_sample){
                    left + (column + 0.5) * width, (row + 0.5) * height - 0.5, row * height - 0.5,
                    .label = labelled ? label_of(sheet, look, cell) : NULL};
            own->samples[own->count - 1].high = (row + 1) * height - 0.5;
            own->tile_width = width;
            own->outlined = !joins && sheet->symbols <= 2 * LABELLED_COLUMNS;
        }
    }
}

static void draw_sheet(const struct sheet *sheet, const char *title, struct panel *panel)
{
    const double left = -0.5 - sheet->settings->shape.preamble_symbols;
    *panel = (struct panel){title,
                            {"Data symbol", left, left + sheet->symbols},
                            {"Cell of the symbol", -0.5, sheet->height - 0.5}};
    size_t counts[LOOKS + 1] = {0};
    struct series *series[LOOKS] = {0};
    lay_tiles(sheet, counts, NULL);
    /* The PLPs come first in the legend. */
    for (uint32_t i = 0; i < LOOKS; i++) {
        const uint32_t look = (i + TILE_FIRST_COLOUR) % LOOKS;
        if (counts[look] > 0)
            series[look] = panel_add_series(panel, name_of(sheet, look), SERIES_TILES, look,
                                            counts[look], sheet->arena);
    }
    lay_tiles(sheet, counts, series);
}

static const char *title_of(const struct sheet *sheet, uint32_t frame)
{
    static const char *const layers[] = {"Core layer", "Enhanced layer"};
    const bool layered = sheet->occupancy->run_count > 0;
    if (sheet->settings->frame_count == 1)
        return layered ? layers[sheet->layer] : NULL;
    return layered ? arena_printf(sheet->arena, "%s of frame %u", layers[sheet->layer], frame)
                   : arena_printf(sheet->arena, "Frame %u", frame);
}

void broadcast_draw_chart(const struct broadcast_settings *settings, struct trace *trace)
{
    struct figure *figure = trace->figure;
    struct arena *arena = trace->arena;
    const struct frame_shape *shape = &settings->shape;
    struct occupancy occupancy;
    struct sheet sheet = {settings, &occupancy, .arena = arena};
    bool sampled = false;
    uint32_t frame = 0;
    for (; frame < settings->frame_count; frame++) {
        occupancy_init(&occupancy, &settings->layouts[frame]);
        const size_t layers = occupancy.run_count > 0 ? 2 : 1;
        if (figure->panel_count + layers > FIGURE_MOST_PANELS)
            break;
        sheet.data_symbols = settings->data_symbols[frame];
        sheet.symbols = shape->preamble_symbols + sheet.data_symbols + (shape->closing_cells > 0);
        sheet.height = MAX(shape->cells_per_symbol, shape->preamble_cells);
        sheet.height = MAX(sheet.height, shape->closing_cells);
        sheet.columns = MIN(sheet.symbols, MOST_COLUMNS);
        sheet.rows = MIN(sheet.height, MOST_ROWS);
        sampled |= sheet.columns < sheet.symbols || sheet.rows < sheet.height;
        for (sheet.layer = PLP_CORE; sheet.layer < layers; sheet.layer++)
            draw_sheet(&sheet, title_of(&sheet, frame), &figure->panels[figure->panel_count++]);
    }
    trace->figure_is_static = true;
    figure->stacked = true;
    figure->note =
        arena_printf(arena, "Addresses run up each symbol%s.%s%s%s",
                     !settings->bare && settings->ofdm.frequency_interleaver
                         ? ", whose cells the frequency interleaver then spreads over the band"
                         : "",
                     shape->preamble_symbols ? " The preamble lies left of symbol 0." : "",
                     sampled ? " Each spot shows one of the cells that it covers." : "",
                     frame < settings->frame_count ? " Later frames are left out." : "");
}
