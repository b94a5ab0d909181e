#include "phy/lte/phich_grants.h"

#include <string.h>

#include "core/units.h"

enum { CONFLICT = -1 };

void phich_list_claims(const struct phich_format *format, const struct dmrs_config *dmrs,
                       uint32_t first_prb, uint32_t rank, struct phich_claim *claims)
{
    for (uint32_t field = 0; field < dmrs->table.fields; field++) {
        struct phich_claim claim = {0};
        struct dmrs_layer layers[LTE_MOST_LAYERS];
        for (uint32_t layer = 0; layer < rank; layer++) {
            layers[layer] = dmrs_layer_of(dmrs, field, rank, layer);
            claim.shifts |= (uint16_t)(1U << layers[layer].shift);
            claim.signals |= 1U << (layers[layer].shift + DMRS_SHIFTS * layers[layer].flipped);
        }
        claim.spacing = (uint8_t)dmrs_spacing(layers, rank);
        /* A lone codeword stands twice, so that comparisons need not know the rank. */
        for (uint32_t i = 0; i < LTE_MOST_CODEWORDS; i++)
            claim.resources[i] = (uint16_t)phich_resource_of(format, dmrs, first_prb, rank, field,
                                                             i % lte_codewords(rank));
        claims[field] = claim;
    }
}

uint32_t phich_count_takers(const struct phich_grants *grants,
                            uint16_t takers[PHICH_MOST_RESOURCES])
{
    uint32_t colliding = 0;
    memset(takers, 0, PHICH_MOST_RESOURCES * sizeof *takers);
    for (uint32_t g = 0; g < grants->count; g++) {
        for (uint32_t codeword = 0; codeword < phich_codewords(&grants->of[g]); codeword++) {
            const uint32_t earlier = takers[phich_grant_resource(&grants->of[g], codeword)]++;
            colliding += earlier == 1 ? 2 : earlier > 1;
        }
    }
    return colliding;
}

/* The least distance from one set of shifts to another. */
static int32_t distance(uint32_t a, uint32_t b)
{
    const uint32_t circle = b | b << DMRS_SHIFTS;
    int32_t steps = 0;
    while (steps < DMRS_SHIFTS / 2 && !(a & (circle >> steps | circle >> (DMRS_SHIFTS - steps))))
        steps++;
    return steps;
}

uint32_t phich_spacing(const struct phich_grants *grants)
{
    int32_t least = DMRS_SHIFTS;
    for (const struct phich_grant *a = grants->of; a < grants->of + grants->count; a++) {
        if (a->blocked)
            continue;
        const struct phich_claim *claim = &a->claims[a->field];
        least = MIN(least, claim->spacing);
        for (const struct phich_grant *b = grants->of; b < a; b++)
            if (!b->blocked && phich_overlap(a, b))
                least = MIN(least, distance(claim->shifts, b->claims[b->field].shifts));
    }
    return (uint32_t)least;
}

/* The spacing that a field gives a grant alone, or CONFLICT. */
static int32_t alone(const struct phich_grant *grant, uint32_t field)
{
    const struct phich_claim *claim = &grant->claims[field];
    return grant->rank > 1 && claim->resources[0] == claim->resources[1] ? CONFLICT
                                                                         : claim->spacing;
}

/* The same against another grant, whose field is set. */
static int32_t beside(const struct phich_grant *grant, uint32_t field,
                      const struct phich_grant *other)
{
    const struct phich_claim *a = &grant->claims[field];
    const struct phich_claim *b = &other->claims[other->field];
    for (uint32_t i = 0; i < LTE_MOST_CODEWORDS; i++)
        if (a->resources[i] == b->resources[0] || a->resources[i] == b->resources[1])
            return CONFLICT;
    if (!phich_overlap(grant, other))
        return DMRS_SHIFTS;
    return a->signals & b->signals ? CONFLICT : distance(a->shifts, b->shifts);
}

void phich_choose_in_turn(struct phich_grants *grants)
{
    for (struct phich_grant *grant = grants->of; grant < grants->of + grants->count; grant++) {
        const uint32_t start = grant->field;
        int32_t best = CONFLICT;
        for (uint32_t step = 0; step < grants->fields; step++) {
            const uint32_t field = (start + step) % grants->fields;
            int32_t spacing = alone(grant, field);
            for (const struct phich_grant *b = grants->of; b < grant && spacing > best; b++) {
                const int32_t pair = b->blocked ? DMRS_SHIFTS : beside(grant, field, b);
                spacing = MIN(spacing, pair);
            }
            if (spacing > best) {
                best = spacing;
                grant->field = field;
            }
        }
        grant->blocked = best == CONFLICT;
    }
}

struct search {
    struct phich_grants *grants;
    int32_t spacing; /* the least that will do */
    int64_t effort;  /* that is left */
};

/* A bit for each field that a grant can still take; 0 once it has one. */
struct open_fields {
    uint16_t of[PHICH_MOST_GRANTS];
};

/* Strikes out what a grant's field forbids. False if that leaves another grant none. */
static bool narrow(struct search *search, uint32_t settled, struct open_fields *open)
{
    const struct phich_grant *grants = search->grants->of;
    open->of[settled] = 0;
    for (uint32_t g = 0; g < search->grants->count; g++) {
        if (!open->of[g])
            continue;
        for (uint32_t rest = open->of[g]; rest; rest &= rest - 1, search->effort--) {
            const uint32_t field = (uint32_t)__builtin_ctz(rest);
            if (beside(&grants[g], field, &grants[settled]) < search->spacing)
                open->of[g] &= (uint16_t) ~(1U << field);
        }
        if (!open->of[g])
            return false;
    }
    return true;
}

/* Depth first, always with the grant that has the fewest fields left. */
static bool complete(struct search *search, const struct open_fields *open)
{
    uint32_t next = 0;
    int32_t fewest = INT32_MAX;
    for (uint32_t g = 0; g < search->grants->count; g++, search->effort--) {
        if (open->of[g] && __builtin_popcount(open->of[g]) < fewest) {
            fewest = __builtin_popcount(open->of[g]);
            next = g;
        }
    }
    for (uint32_t rest = open->of[next]; rest && search->effort > 0; rest &= rest - 1) {
        struct open_fields narrowed = *open;
        search->grants->of[next].field = (uint32_t)__builtin_ctz(rest);
        if (narrow(search, next, &narrowed) && complete(search, &narrowed))
            return true;
    }
    return fewest == INT32_MAX;
}

/* Counting rules out at once what a search would take for ever to. */
static bool has_room(const struct search *search, const struct open_fields *open)
{
    const struct phich_grants *grants = search->grants;
    bool reached[PHICH_MOST_RESOURCES] = {0};
    int32_t spare = 0;
    for (uint32_t g = 0; g < grants->count; g++) {
        const struct phich_grant *grant = &grants->of[g];
        const struct phich_grant lowest = {grant->carrier, 0, grant->first_prb, 1};
        int32_t layers = 0;
        for (const struct phich_grant *b = grants->of; b < grants->of + grants->count; b++)
            layers += phich_overlap(&lowest, b) ? (int32_t)b->rank : 0;
        if (!open->of[g] || layers * search->spacing > DMRS_SHIFTS)
            return false;
        spare -= (int32_t)lte_codewords(grant->rank);
        for (uint32_t rest = open->of[g]; rest; rest &= rest - 1) {
            for (uint32_t i = 0; i < LTE_MOST_CODEWORDS; i++) {
                const uint32_t resource = grant->claims[__builtin_ctz(rest)].resources[i];
                spare += !reached[resource];
                reached[resource] = true;
            }
        }
    }
    return spare >= 0;
}

static bool find(struct search *search)
{
    struct open_fields open = {0};
    for (uint32_t g = 0; g < search->grants->count; g++) {
        const struct phich_grant *grant = &search->grants->of[g];
        for (uint32_t field = 0; field < search->grants->fields; field++)
            if ((grant->automatic || field == grant->field) &&
                alone(grant, field) >= search->spacing)
                open.of[g] |= (uint16_t)(1U << field);
    }
    return has_room(search, &open) && complete(search, &open);
}

static void choose_least_bad(struct phich_grants *grants)
{
    for (struct phich_grant *grant = grants->of; grant < grants->of + grants->count; grant++) {
        int32_t fewest = INT32_MAX;
        for (uint32_t field = 0; grant->automatic && field < grants->fields; field++) {
            int32_t conflicts = alone(grant, field) == CONFLICT;
            for (const struct phich_grant *b = grants->of; b < grants->of + grants->count; b++)
                conflicts += (b < grant || !b->automatic) && beside(grant, field, b) == CONFLICT;
            if (conflicts < fewest) {
                fewest = conflicts;
                grant->field = field;
            }
        }
    }
}

enum phich_search phich_search_fields(struct phich_grants *grants, int64_t effort)
{
    struct phich_grants attempt = *grants;
    struct search search = {&attempt, 0, effort};
    while (search.spacing <= DMRS_SHIFTS && find(&search)) {
        *grants = attempt;
        search.spacing = (int32_t)phich_spacing(grants) + 1;
    }
    if (search.spacing > 0)
        return search.effort > 0 ? SEARCH_BEST : SEARCH_UNPROVEN;
    choose_least_bad(grants);
    return search.effort > 0 ? SEARCH_NONE : SEARCH_GAVE_UP;
}
