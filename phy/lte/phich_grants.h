/* The uplink grants that one downlink subframe acknowledges: what they claim, and the choice of
 * fields that keeps them apart. */
#pragma once

#include "phy/lte/phich.h"

enum {
    PHICH_MOST_CARRIERS = 8,
    PHICH_MOST_USERS = 32,
    PHICH_MOST_GRANTS = PHICH_MOST_CARRIERS * PHICH_MOST_USERS,
};

/* What a grant takes with one value of its field. */
struct phich_claim {
    uint16_t resources[LTE_MOST_CODEWORDS];
    uint16_t shifts;  /* a bit for each layer's n2 */
    uint8_t spacing;  /* among its own layers */
    uint32_t signals; /* as `shifts`, 12 bits higher for the cover [+1 -1] */
};

struct phich_grant {
    uint32_t carrier, user, first_prb, n_prb, rank;
    uint32_t field;
    bool automatic;                   /* the field is to be chosen */
    bool blocked;                     /* and so not sent */
    const struct phich_claim *claims; /* [field] */
};

struct phich_grants {
    uint32_t count;
    uint32_t fields; /* of the table */
    struct phich_grant of[PHICH_MOST_GRANTS];
};

/* claims[field] of a grant. */
void phich_list_claims(const struct phich_format *format, const struct dmrs_config *dmrs,
                       uint32_t first_prb, uint32_t rank, struct phich_claim *claims);

static inline uint32_t phich_codewords(const struct phich_grant *grant)
{
    return grant->blocked ? 0 : lte_codewords(grant->rank);
}

static inline uint32_t phich_grant_resource(const struct phich_grant *grant, uint32_t codeword)
{
    return grant->claims[grant->field].resources[codeword];
}

/* Whether they share a resource block. */
static inline bool phich_overlap(const struct phich_grant *a, const struct phich_grant *b)
{
    return a->carrier == b->carrier && a->first_prb < b->first_prb + b->n_prb &&
           b->first_prb < a->first_prb + a->n_prb;
}

/* takers[resource]: the codewords on each. Returns how many of them are not alone. */
uint32_t phich_count_takers(const struct phich_grants *grants,
                            uint16_t takers[PHICH_MOST_RESOURCES]);

/* The least spacing of two layers that overlap; DMRS_SHIFTS if none do. */
uint32_t phich_spacing(const struct phich_grants *grants);

/* Serves the grants in order. Each gets the free field of the greatest spacing, the first such from
 * its present one on, or is blocked. Free means no collision, and no shift and cover that an
 * overlapping layer has. */
void phich_choose_in_turn(struct phich_grants *grants);

enum phich_search {
    SEARCH_BEST,     /* free fields of the greatest spacing */
    SEARCH_UNPROVEN, /* free fields, but it gave up on a greater spacing */
    SEARCH_NONE,     /* there are no free fields */
    SEARCH_GAVE_UP,  /* before it found any */
};

/* Chooses the automatic fields together, comparing at most about `effort` pairs of claims. Where it
 * finds no free ones, each grant in turn takes the field with the fewest conflicts. */
enum phich_search phich_search_fields(struct phich_grants *grants, int64_t effort);
