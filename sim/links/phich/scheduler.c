/* The random scheduler. */
#include "sim/links/phich/settings.h"

enum { WORD_RANK, WORD_FIELD, WORD_SIZE, WORD_PLACE };

static struct phich_claim *claims_of(const struct phich_link_plan *plan, uint32_t carrier,
                                     uint32_t rank, uint32_t first_prb)
{
    const size_t row = (size_t)carrier * LTE_MOST_LAYERS + rank - 1;
    return &plan->claims[(row * (size_t)plan->settings->leg.cell.lte.n_prb + first_prb) *
                         DMRS_SHIFTS];
}

bool phich_plan_scheduler(struct phich_link_plan *plan, struct arena *arena)
{
    const struct phich_link_settings *settings = plan->settings;
    const uint32_t n_prb = (uint32_t)settings->leg.cell.lte.n_prb;
    plan->claims =
        ARENA_NEW(arena, struct phich_claim,
                  (size_t)settings->carrier_count * LTE_MOST_LAYERS * n_prb * DMRS_SHIFTS);
    if (!plan->claims)
        return false;
    for (uint32_t carrier = 0; !arena->counting && carrier < settings->carrier_count; carrier++)
        for (uint32_t rank = 1; rank <= LTE_MOST_LAYERS; rank++)
            for (uint32_t prb = 0; prb < n_prb; prb++)
                phich_list_claims(&settings->leg.format, &settings->carrier_dmrs[carrier], prb,
                                  rank, claims_of(plan, carrier, rank, prb));
    return true;
}

static uint32_t below(uint32_t word, size_t count)
{
    return (uint32_t)((uint64_t)word * count >> 32);
}

static uint32_t one_of(uint32_t word, const struct number_list *list)
{
    return (uint32_t)list->numbers[below(word, list->count)];
}

struct allocation {
    uint32_t first_prb, n_prb;
};

/* Every arrangement is equally likely: the band is a row of the allocations and the unused resource
 * blocks, in which each allocation draws a place that is still empty. */
static void allocate(const struct phich_link_settings *settings, const uint32_t *words,
                     uint32_t count, struct allocation *allocations)
{
    uint32_t places = (uint32_t)settings->leg.cell.lte.n_prb;
    for (size_t i = 0; i < count; i++) {
        allocations[i].n_prb =
            one_of(words[i * PHICH_GRANT_WORDS + WORD_SIZE], &settings->scheduler.n_prb);
        places -= allocations[i].n_prb - 1;
    }
    uint8_t row[LTE_MOST_PRB];
    for (uint32_t place = 0; place < LTE_MOST_PRB; place++)
        row[place] = (uint8_t)place;
    for (size_t i = 0; i < count; i++) {
        const size_t pick = i + below(words[i * PHICH_GRANT_WORDS + WORD_PLACE], places - i);
        const uint8_t place = row[pick];
        row[pick] = row[i];
        row[i] = place;
    }
    for (size_t i = 0; i < count; i++) {
        allocations[i].first_prb = row[i];
        for (size_t other = 0; other < count; other++)
            allocations[i].first_prb += row[other] < row[i] ? allocations[other].n_prb - 1 : 0;
    }
}

void phich_schedule(const struct phich_link_plan *plan, const uint32_t *words,
                    struct phich_grants *grants)
{
    const struct phich_link_settings *settings = plan->settings;
    const struct phich_scheduler_section *scheduler = &settings->scheduler;
    const uint32_t sharing = (uint32_t)scheduler->users_per_allocation;
    struct allocation allocations[PHICH_MOST_USERS] = {0};
    grants->count = settings->grants.count;
    grants->fields = settings->grants.fields;
    for (uint32_t g = 0; g < grants->count; g++, words += PHICH_GRANT_WORDS) {
        struct phich_grant *grant = &grants->of[g];
        *grant = settings->grants.of[g];
        if (g == 0 || (grant->user == 0 && !scheduler->same_allocations))
            allocate(settings, words, (settings->leg.user_count - 1) / sharing + 1, allocations);
        grant->first_prb = allocations[grant->user / sharing].first_prb;
        grant->n_prb = allocations[grant->user / sharing].n_prb;
        grant->rank = one_of(words[WORD_RANK], &scheduler->rank);
        grant->field = below(words[WORD_FIELD], grants->fields);
        grant->claims = claims_of(plan, grant->carrier, grant->rank, grant->first_prb);
    }
    if (scheduler->fields == PHICH_FIELDS_AVOID)
        phich_choose_in_turn(grants);
}
