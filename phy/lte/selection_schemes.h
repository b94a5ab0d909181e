/* The built-in channel-selection schemes. docs/channel_selection.md describes them. */
#pragma once

#include "phy/lte/selection.h"

enum selection_kind {
    SCHEME_COUNT,
    SCHEME_COUNT_BUNDLED,
    SCHEME_COUNT_8PSK,
    SCHEME_COUNT_FLAGGED,
    SCHEME_DAI,
    SCHEME_NO_DAI,
    SCHEME_LTE,
    SCHEME_TABLE, /* the user's own, which is not built here */
    SCHEME_KINDS,
};

/* Indexed by enum selection_kind; ends with NULL. */
extern const char *const selection_kind_names[SCHEME_KINDS + 1];

struct carrier_range {
    uint32_t least, most, usual;
};

struct carrier_range selection_carriers(enum selection_kind kind);

/* Only `lte` may have more blocks than carriers: 3 or 4. False if memory ran out. */
bool selection_build(struct selection_scheme *scheme, enum selection_kind kind, uint32_t carriers,
                     uint32_t blocks, struct arena *arena);
