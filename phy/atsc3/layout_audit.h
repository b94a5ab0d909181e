/* What is wrong with a layout, what it leaves unused, and what DVB-T2 would not allow. */
#pragma once

#include "phy/atsc3/layout.h"

enum plp_fault_kind {
    PLP_OVERLAP, /* two of one layer share a cell, or an extent's own subslices do */
    PLP_OVERRUN, /* a cell lies beyond the frame */
    PLP_NO_CORE, /* an enhanced cell has no core PLP beneath */
};

/* Owners are as in plp_core_extent. A fault of one owner names it twice. */
struct plp_fault {
    enum plp_fault_kind kind;
    uint32_t owners[2];
    uint64_t address; /* the first */
};

enum { PLP_LISTED_FAULTS = 128 };

struct plp_audit {
    uint32_t unused_cells;
    uint32_t fault_count; /* above PLP_LISTED_FAULTS if there are more */
    struct plp_fault faults[PLP_LISTED_FAULTS];
};

/* About half a second's work, in subslices that are marked. */
enum { PLP_AUDIT_EFFORT = 70000000 };

/* Takes its work from *effort. False, with the audit unfinished, if that runs out. */
bool plp_audit(const struct plp_layout *layout, int64_t *effort, struct plp_audit *audit);

enum dvb_t2_rule {
    DVB_T2_KEEPS_TYPE = 1,
    DVB_T2_NON_DISPERSED_FIRST,
    DVB_T2_SUBSLICE_RANGE,
    DVB_T2_SAME_COUNT_IN_EVERY_FRAME,
    DVB_T2_ONE_INTERVAL,
    DVB_T2_ONE_COUNT,
    DVB_T2_FIRST_SUBSLICES_FIRST,
    DVB_T2_RULES_END,
};

/* Bit r is set if the core PLPs of a cycle of frames break rule r. */
uint32_t dvb_t2_violations(const struct plp_layout *layouts, size_t count);
