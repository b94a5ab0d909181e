/* Which of DVB-T2's rules a cycle of layouts breaks. */
#include "core/units.h"
#include "phy/atsc3/layout_audit.h"

enum { DVB_T2_MOST_SUBSLICES = 6480 };

struct range {
    uint64_t least, most;
};

static void widen(struct range *range, uint64_t value)
{
    *range = (struct range){MIN(range->least, value), MAX(range->most, value)};
}

static uint32_t broken_if(bool broken, enum dvb_t2_rule rule)
{
    return (uint32_t)broken << rule;
}

/* Also gives the range of the dispersed PLPs' counts, which stays empty without any. */
static uint32_t violations_in_frame(const struct plp_layout *layout, struct range *counts)
{
    const struct range empty = {UINT64_MAX, 0};
    struct range whole_starts = empty;
    struct range first_starts = empty;
    struct range second_starts = empty;
    struct range intervals = empty;
    *counts = empty;
    for (uint32_t i = 0; i < layout->plp_count; i++) {
        const struct plp_extent extent = layout->plps[i].extent;
        if (layout->plps[i].layer != PLP_CORE)
            continue;
        if (!plp_is_dispersed(extent)) {
            widen(&whole_starts, extent.start);
            continue;
        }
        widen(&first_starts, extent.start);
        widen(&second_starts, (uint64_t)extent.start + extent.interval);
        widen(&intervals, extent.interval);
        widen(counts, extent.subslices);
    }
    return broken_if(whole_starts.most > first_starts.least, DVB_T2_NON_DISPERSED_FIRST) |
           broken_if(counts->most > DVB_T2_MOST_SUBSLICES, DVB_T2_SUBSLICE_RANGE) |
           broken_if(intervals.least < intervals.most, DVB_T2_ONE_INTERVAL) |
           broken_if(counts->least < counts->most, DVB_T2_ONE_COUNT) |
           broken_if(first_starts.most > second_starts.least, DVB_T2_FIRST_SUBSLICES_FIRST);
}

uint32_t dvb_t2_violations(const struct plp_layout *layouts, size_t count)
{
    uint32_t broken = 0;
    struct range earlier_counts = {0};
    /* [id]: as each PLP last was, or 0. */
    uint32_t last_subslices[MOST_PLPS] = {0};
    for (const struct plp_layout *layout = layouts; layout < layouts + count; layout++) {
        struct range counts;
        broken |= violations_in_frame(layout, &counts);
        if (counts.most) {
            broken |= broken_if(earlier_counts.most && (counts.least != earlier_counts.least ||
                                                        counts.most != earlier_counts.most),
                                DVB_T2_SAME_COUNT_IN_EVERY_FRAME);
            earlier_counts = counts;
        }
        for (uint32_t i = 0; i < layout->plp_count; i++) {
            const uint32_t now = layout->plps[i].extent.subslices;
            uint32_t *last = &last_subslices[layout->plps[i].id];
            if (*last && *last != now)
                broken |=
                    broken_if(true, *last == 1 || now == 1 ? DVB_T2_KEEPS_TYPE
                                                           : DVB_T2_SAME_COUNT_IN_EVERY_FRAME);
            *last = now;
        }
    }
    return broken;
}
