/* Each frame's layout from its keys. What only collides is left for the audit to find. */
#include <string.h>

#include "core/units.h"
#include "sim/legs/broadcast/settings.h"

enum { MOST_FRAME_CELLS = 1 << 28 };

static bool read_count(const struct extent_settings *given, const char *record,
                       const struct checker *checker, struct plp_extent *extent)
{
    const bool by_size = given->subslice_size != KEY_UNSET;
    const char *path = check_key(checker, record, by_size ? "subslice_size" : "subslices");
    extent->subslices = given->subslices != KEY_UNSET ? (uint32_t)given->subslices
                        : by_size ? divide_up(extent->size, (uint32_t)given->subslice_size)
                                  : 1;
    const uint32_t width = plp_subslice_size(*extent);
    const uint32_t filled = divide_up(extent->size, width);
    if (by_size && width != (uint32_t)given->subslice_size)
        return REFUSE(checker, path,
                      "%s: %u cells with a count of %u are signalled as subslices of %u, not %d",
                      path, extent->size, extent->subslices, width, given->subslice_size);
    return filled == extent->subslices ||
           REFUSE(
               checker, path,
               "%s: %u cells in subslices of %u fill only %u of the %u, and leave the rest empty",
               path, extent->size, width, filled, extent->subslices);
}

/* The extent has its size already. */
static bool read_slicing(const struct broadcast_settings *settings,
                         const struct extent_settings *given, const char *record,
                         const struct checker *checker, struct plp_extent *extent)
{
    if (!read_count(given, record, checker, extent))
        return false;
    const char *path = check_key(checker, record, "interval");
    check_effect(checker, path, plp_is_dispersed(*extent), "with a single subslice");
    if (!plp_is_dispersed(*extent))
        return true;
    extent->interval = given->interval == PLP_INTERVAL_OF_A_SYMBOL
                           ? settings->shape.cells_per_symbol
                           : (uint32_t)given->interval;
    return given->interval != KEY_UNSET ||
           REFUSE(checker, path,
                  "%s is required with subslices: the cells from one's start to the next one's, "
                  "or symbol",
                  path);
}

static bool has_size(const struct plp_entry *plp)
{
    return plp->extent.size != KEY_UNSET || plp->fec_blocks != KEY_UNSET;
}

static bool read_size(const struct broadcast_settings *settings, const struct plp_entry *given,
                      const char *record, const struct checker *checker, struct plp *plp)
{
    /* The PLPs of `plps` were the first to get their ids. */
    if (!has_size(given) && plp->id < settings->plps.count)
        given = (const struct plp_entry *)settings->plps.records + plp->id;
    if (!has_size(given))
        return REFUSE(checker, record, "%s needs size or fec_blocks", record);
    const struct plp_format *format = &settings->formats[plp->id];
    const char *path = check_key(checker, record, "size");
    const uint32_t size = given->fec_blocks == KEY_UNSET
                              ? (uint32_t)given->extent.size
                              : (uint32_t)given->fec_blocks * format->block_cells;
    if (given->extent.size != KEY_UNSET && (uint32_t)given->extent.size != size)
        return REFUSE(checker, path, "%s is %d, but its fec_blocks take %u cells; give only one",
                      path, given->extent.size, size);
    plp->extent.size = size;
    return format->interleaver.mode != TI_HYBRID || size % format->block_cells == 0 ||
           REFUSE(checker, path,
                  "%s: the hybrid time interleaver needs whole FEC blocks of %u cells; give "
                  "fec_blocks",
                  path, format->block_cells);
}

static bool has_slicing(const struct extent_settings *extent)
{
    return extent->subslices != KEY_UNSET || extent->subslice_size != KEY_UNSET ||
           extent->interval != KEY_UNSET;
}

/* A frame's PLP that gives neither start nor slicing lies as it does under `plps`. */
static const struct extent_settings *place_of(const struct broadcast_settings *settings,
                                              const struct plp_entry *given, uint32_t id,
                                              const char *record, const struct checker *checker)
{
    const struct extent_settings *own = &given->extent;
    if (id >= settings->plps.count)
        return own;
    const struct extent_settings *usual =
        &((const struct plp_entry *)settings->plps.records)[id].extent;
    if (own->start == KEY_UNSET && !has_slicing(own))
        return usual;
    if (own->start == KEY_UNSET && usual->start != KEY_UNSET)
        check_warn(
            checker, record,
            "%s has its own slicing, so it does not keep its start under plps; give start too",
            record);
    if (!has_slicing(own) && has_slicing(usual))
        check_warn(checker, record,
                   "%s has its own start, so it does not keep its slicing under plps; give the "
                   "slicing too, or subslices: 1",
                   record);
    return own;
}

/* For the last PLP of the layout so far, if it gives no start. */
static uint32_t usual_start(const struct plp_layout *layout, struct plp_extent last_core)
{
    const struct plp *plp = &layout->plps[layout->plp_count - 1];
    if (plp->layer == PLP_CORE)
        return MIN(last_core.start + plp_subslice_size(last_core), PLP_MOST_ADDRESS);
    if (layout->plp_count == 1 || plp[-1].layer == PLP_CORE)
        return last_core.start;
    struct plp_extent one_longer = plp[-1].extent;
    one_longer.size++;
    struct plp_overlay runs[MOST_PLPS];
    const uint32_t count = plp_overlays(layout, one_longer, runs);
    const struct plp_overlay *last = count ? &runs[count - 1] : NULL;
    if (!last || last->enhanced_first + last->count < one_longer.size)
        return last_core.start;
    return (uint32_t)MIN(
        plp_address(layout->plps[last->core].extent, last->core_first + last->count - 1),
        PLP_MOST_ADDRESS);
}

static void warn_of_surprises(const struct broadcast_settings *settings, const struct plp *plp,
                              const struct extent_settings *place, const char *record,
                              const struct checker *checker)
{
    const struct frame_shape *shape = &settings->shape;
    const uint32_t first_data_cell = shape->preamble_symbols * shape->preamble_cells;
    if (place->interval == PLP_INTERVAL_OF_A_SYMBOL && plp->extent.start < first_data_cell &&
        shape->preamble_cells != shape->cells_per_symbol &&
        (settings->bare || !settings->frame.frequency_interleaver))
        check_warn(checker, record,
                   "%s begins in the preamble, so its first subslice lies in another sub-band than "
                   "the rest; the data symbols start at %u",
                   record, first_data_cell);
    const struct plp_format *format = &settings->formats[plp->id];
    const uint32_t blocks = plp->extent.size / format->block_cells;
    if (format->interleaver.mode == TI_HYBRID && blocks < format->interleaver.ti_blocks)
        check_warn(checker, record,
                   "%s has fewer FEC blocks than its %u ti_blocks, so some are empty", record,
                   format->interleaver.ti_blocks);
}

static bool read_plps(const struct broadcast_settings *settings, struct record_list list,
                      const char *path, const struct checker *checker, struct plp_layout *layout)
{
    struct plp_extent last_core = {.subslices = 1};
    for (size_t i = 0; i < list.count; i++) {
        const struct plp_entry *given = (const struct plp_entry *)list.records + i;
        const char *record = check_item(checker, path, i);
        struct plp *plp = &layout->plps[layout->plp_count++];
        plp->id = plp_find(settings, plp_id_of(given, i, checker->scenario->arena));
        if (plp->id == settings->plp_count)
            return FAIL_MEMORY(checker->error);
        plp->layer = settings->layers[plp->id];
        const bool core = plp->layer == PLP_CORE;
        const struct extent_settings *place = place_of(settings, given, plp->id, record, checker);
        if (!core && (place->subslices > 1 || place->subslice_size != KEY_UNSET))
            return REFUSE(checker, record,
                          "%s is an enhanced PLP, which takes its subslices from the core beneath "
                          "it; give only its start and size",
                          record);
        plp->extent.start =
            place->start != KEY_UNSET ? (uint32_t)place->start : usual_start(layout, last_core);
        if (!read_size(settings, given, record, checker, plp) ||
            !read_slicing(settings, place, record, checker, &plp->extent))
            return false;
        warn_of_surprises(settings, plp, place, record, checker);
        last_core = core ? plp->extent : last_core;
    }
    return list.count > 0 ||
           REFUSE(checker, path, "plps is required: a list such as [{id: A, fec_blocks: 4}]");
}

static bool read_reserved(const struct broadcast_settings *settings, struct record_list list,
                          const char *path, const struct checker *checker,
                          struct plp_layout *layout)
{
    for (size_t i = 0; i < list.count; i++) {
        const struct extent_settings *given = (const struct extent_settings *)list.records + i;
        struct plp_extent *extent = &layout->reserved[layout->reserved_count++];
        *extent = (struct plp_extent){(uint32_t)given->start, (uint32_t)given->size};
        if (!read_slicing(settings, given, check_item(checker, path, i), checker, extent))
            return false;
    }
    return true;
}

static bool read_layout(struct broadcast_settings *settings, uint32_t frame,
                        const struct frame_settings *own, const struct checker *checker)
{
    const struct frame_shape *shape = &settings->shape;
    struct plp_layout *layout = &settings->layouts[frame];
    const bool own_length = own->symbols != KEY_UNSET;
    const int32_t symbols = own_length ? own->symbols : settings->frame.symbols;
    const char *path =
        own_length ? check_path(checker, "frames", frame, "symbols") : "frame.symbols";
    check_effect(checker, "frame.symbols", !own_length, "where every frame has its own");
    const char *own_reserved = check_path(checker, "frames", frame, "reserved");
    const bool reserves = check_given(checker, own_reserved);
    check_effect(checker, "reserved", !reserves, "where every frame has its own");
    if (symbols == KEY_UNSET)
        return REFUSE(checker, path, "frame.symbols is required: the number of data symbols");
    const uint64_t cells = (uint64_t)symbols * shape->cells_per_symbol + shape->closing_cells +
                           (uint64_t)shape->preamble_symbols * shape->preamble_cells;
    if (cells > MOST_FRAME_CELLS)
        return REFUSE(checker, path, "%s gives a frame of %.0f cells; the limit is %d", path,
                      (double)cells, MOST_FRAME_CELLS);
    settings->data_symbols[frame] = (uint32_t)symbols;
    layout->cells = (uint32_t)cells;
    return read_plps(settings, own->plps.count ? own->plps : settings->plps,
                     own->plps.count ? check_path(checker, "frames", frame, "plps") : "plps",
                     checker, layout) &&
           read_reserved(settings, reserves ? own->reserved : settings->reserved,
                         reserves ? own_reserved : "reserved", checker, layout);
}

static bool audit_frame(struct broadcast_settings *settings, uint32_t frame, int64_t *effort)
{
    const struct plp_layout *layout = &settings->layouts[frame];
    for (uint32_t before = 0; before < frame; before++) {
        if (memcmp(&settings->layouts[before], layout, sizeof *layout) == 0) {
            settings->audits[frame] = settings->audits[before];
            return true;
        }
    }
    return plp_audit(layout, effort, &settings->audits[frame]);
}

static void warn_of_unsent(const struct broadcast_settings *settings, const struct checker *checker)
{
    bool sent[MOST_PLPS] = {0};
    for (uint32_t frame = 0; frame < settings->frame_count; frame++)
        for (uint32_t i = 0; i < settings->layouts[frame].plp_count; i++)
            sent[settings->layouts[frame].plps[i].id] = true;
    for (uint32_t id = 0; id < settings->plps.count; id++)
        if (!sent[id])
            check_warn(checker, check_item(checker, "plps", id),
                       "PLP %s is in none of the frames, so it is never sent", settings->ids[id]);
}

bool broadcast_read_layouts(struct broadcast_settings *settings, const struct checker *checker)
{
    static const struct frame_settings plain = {.symbols = KEY_UNSET};
    const struct frame_settings *frames =
        settings->frames.count ? settings->frames.records : &plain;
    settings->frame_count = (uint32_t)MAX(settings->frames.count, 1);
    settings->layouts = ARENA_NEW(checker->arena, struct plp_layout, settings->frame_count);
    settings->audits = ARENA_NEW(checker->arena, struct plp_audit, settings->frame_count);
    if (!settings->layouts || !settings->audits)
        return FAIL_MEMORY(checker->error);
    int64_t effort = PLP_AUDIT_EFFORT;
    for (uint32_t frame = 0; frame < settings->frame_count; frame++) {
        if (!read_layout(settings, frame, &frames[frame], checker))
            return false;
        if (!audit_frame(settings, frame, &effort))
            return REFUSE(checker, settings->frames.count ? "frames" : "plps",
                          "these PLPs take too long to search for overlaps; give fewer or shorter "
                          "frames, or fewer subslices");
    }
    warn_of_unsent(settings, checker);
    return true;
}
