#include "phy/atsc3/layout_audit.h"

#include <string.h>

#include "core/units.h"

enum {
    MOST_OWNERS = MOST_PLPS + PLP_MOST_RESERVED,
    WORD_CELLS = 64,
    WINDOW_WORDS = 64, /* the frame is searched a window at a time, with a bit for each cell */
    WINDOW_CELLS = WINDOW_WORDS * WORD_CELLS,
    PASS_EFFORT = 8, /* of one pass over a window's words */
    PAIR_EFFORT = 4, /* of comparing two windows */
};

static void add_fault(struct plp_audit *audit, enum plp_fault_kind kind, uint32_t a, uint32_t b,
                      uint64_t address)
{
    if (audit->fault_count < PLP_LISTED_FAULTS)
        audit->faults[audit->fault_count] = (struct plp_fault){kind, {a, b}, address};
    audit->fault_count++;
}

static bool overlaps_itself(struct plp_extent extent)
{
    return plp_is_dispersed(extent) && extent.interval < plp_subslice_size(extent);
}

/* One past the highest address. A short last subslice may end inside the one before. */
static uint64_t end_of(struct plp_extent extent)
{
    const uint32_t whole = extent.size - extent.size % plp_subslice_size(extent);
    return 1 + MAX(plp_address(extent, extent.size - 1), plp_address(extent, whole - 1));
}

static void audit_alone(struct plp_extent extent, uint32_t owner, uint32_t cells,
                        struct plp_audit *audit)
{
    if (overlaps_itself(extent))
        add_fault(audit, PLP_OVERLAP, owner, owner, (uint64_t)extent.start + extent.interval);
    if (end_of(extent) <= cells)
        return;
    uint32_t cell = 0;
    uint64_t first = MAX(cells, extent.start);
    if (!plp_cell_at(extent, first, &cell) && !overlaps_itself(extent))
        first += extent.interval - (first - extent.start) % extent.interval;
    add_fault(audit, PLP_OVERRUN, owner, owner, first);
}

static void set_bits(uint64_t *words, uint64_t from, uint64_t to)
{
    while (from < to) {
        const uint64_t count = MIN(to - from, WORD_CELLS - from % WORD_CELLS);
        words[from / WORD_CELLS] |= UINT64_MAX >> (WORD_CELLS - count) << from % WORD_CELLS;
        from += count;
    }
}

/* An interval of at most a word: each word is the same comb, at another phase. */
static void comb(struct plp_extent extent, uint64_t from, uint64_t *words)
{
    const uint64_t width = plp_subslice_size(extent);
    uint64_t teeth[3] = {0};
    for (uint64_t at = 0; at < 2 * (uint64_t)WORD_CELLS; at += extent.interval)
        set_bits(teeth, at, at + width);
    const uint64_t step = WORD_CELLS % extent.interval;
    uint64_t phase = (from + extent.interval - extent.start % extent.interval) % extent.interval;
    for (size_t word = 0; word < WINDOW_WORDS; word++) {
        words[word] &= teeth[0] >> phase | teeth[1] << 1 << (WORD_CELLS - 1 - phase);
        phase += phase + step < extent.interval ? step : step - extent.interval;
    }
}

/* Marks the extent's cells among the addresses from .. to - 1. Gives the effort. */
static int64_t mark(struct plp_extent extent, uint64_t from, uint64_t to, uint64_t *words)
{
    memset(words, 0, WINDOW_WORDS * sizeof *words);
    to = MIN(to, end_of(extent));
    const uint64_t width = plp_subslice_size(extent);
    const uint64_t first = MAX(from, extent.start);
    int64_t effort = PASS_EFFORT;
    if (first >= to)
        return effort;
    if (extent.interval <= MAX(width, WORD_CELLS)) {
        set_bits(words, first - from, to - from);
        if (extent.interval <= width)
            return 2 * effort;
        comb(extent, from, words);
        return 4 * effort + 2 * WORD_CELLS / extent.interval;
    }
    for (uint64_t at = first - (first - extent.start) % extent.interval; at < to;
         at += extent.interval, effort += 1 + (int64_t)MIN(width, WINDOW_CELLS) / WORD_CELLS)
        if (at + width > from)
            set_bits(words, MAX(at, from) - from, MIN(at + width, to) - from);
    return effort;
}

struct window {
    uint64_t from;
    uint64_t marks[MOST_OWNERS][WINDOW_WORDS];
    bool reported[MOST_OWNERS][MOST_OWNERS];
};

/* Finds those before `owner` that share a cell with it. Gives the effort. */
static int64_t report_overlaps(struct window *window, uint32_t owner, struct plp_audit *audit)
{
    int64_t effort = 0;
    for (uint32_t other = 0; other < owner && audit->fault_count <= PLP_LISTED_FAULTS; other++) {
        if (window->reported[owner][other])
            continue;
        effort += PAIR_EFFORT;
        const uint64_t *own = window->marks[owner];
        const uint64_t *others = window->marks[other];
        uint64_t shared = 0;
        for (size_t word = 0; word < WINDOW_WORDS; word++)
            shared |= own[word] & others[word];
        if (!shared)
            continue;
        size_t word = 0;
        while (!(own[word] & others[word]))
            word++;
        window->reported[owner][other] = true;
        add_fault(audit, PLP_OVERLAP, other, owner,
                  window->from + word * WORD_CELLS +
                      (uint64_t)__builtin_ctzll(own[word] & others[word]));
    }
    return effort;
}

static void audit_core_layer(const struct plp_layout *layout, int64_t *effort,
                             struct plp_audit *audit)
{
    struct window window = {0};
    for (; window.from < layout->cells && *effort >= 0; window.from += WINDOW_CELLS) {
        uint64_t taken[WINDOW_WORDS] = {0};
        for (uint32_t owner = 0; owner < layout->plp_count + layout->reserved_count; owner++) {
            const struct plp_extent *extent = plp_core_extent(layout, owner);
            if (!extent)
                continue;
            uint64_t *marks = window.marks[owner];
            *effort -=
                mark(*extent, window.from, MIN(window.from + WINDOW_CELLS, layout->cells), marks);
            uint64_t shared = 0;
            for (size_t word = 0; word < WINDOW_WORDS; word++) {
                shared |= taken[word] & marks[word];
                taken[word] |= marks[word];
            }
            if (shared)
                *effort -= report_overlaps(&window, owner, audit);
        }
        for (size_t word = 0; word < WINDOW_WORDS; word++)
            audit->unused_cells -= (uint32_t)__builtin_popcountll(taken[word]);
    }
}

/* The first address at which two enhanced PLPs meet, or UINT64_MAX. */
static uint64_t first_shared(const struct plp_layout *layout, const struct plp_overlay *runs,
                             uint32_t count, struct plp_extent other)
{
    struct plp_overlay others[MOST_PLPS];
    const uint32_t other_count = plp_overlays(layout, other, others);
    uint64_t address = UINT64_MAX;
    for (const struct plp_overlay *a = runs; a < runs + count; a++) {
        for (const struct plp_overlay *b = others; b < others + other_count; b++) {
            const uint32_t cell = MAX(a->core_first, b->core_first);
            if (a->core == b->core &&
                cell < MIN(a->core_first + a->count, b->core_first + b->count))
                address = MIN(address, plp_address(layout->plps[a->core].extent, cell));
        }
    }
    return address;
}

static void audit_enhanced(const struct plp_layout *layout, uint32_t owner, struct plp_audit *audit)
{
    const struct plp_extent extent = layout->plps[owner].extent;
    struct plp_overlay runs[MOST_PLPS];
    const uint32_t count = plp_overlays(layout, extent, runs);
    const struct plp_overlay *last = count ? &runs[count - 1] : NULL;
    if (!last || last->enhanced_first + last->count < extent.size) {
        const uint64_t address = last ? end_of(layout->plps[last->core].extent) : extent.start;
        add_fault(audit, address < layout->cells ? PLP_NO_CORE : PLP_OVERRUN, owner, owner,
                  address);
    }
    for (uint32_t other = 0; other < owner; other++) {
        if (layout->plps[other].layer != PLP_ENHANCED)
            continue;
        const uint64_t address = first_shared(layout, runs, count, layout->plps[other].extent);
        if (address != UINT64_MAX)
            add_fault(audit, PLP_OVERLAP, other, owner, address);
    }
}

bool plp_audit(const struct plp_layout *layout, int64_t *effort, struct plp_audit *audit)
{
    *audit = (struct plp_audit){.unused_cells = layout->cells};
    audit_core_layer(layout, effort, audit);
    for (uint32_t owner = 0; owner < layout->plp_count + layout->reserved_count; owner++) {
        const struct plp_extent *extent = plp_core_extent(layout, owner);
        if (extent)
            audit_alone(*extent, owner, layout->cells, audit);
        else
            audit_enhanced(layout, owner, audit);
    }
    return *effort >= 0;
}
