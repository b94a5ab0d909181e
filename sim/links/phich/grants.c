/* The grants of a scenario, from whichever of its three sources it uses. */
#include "core/units.h"
#include "sim/links/phich/settings.h"

/* Comparisons of two claims: about a tenth of a second. */
enum { SEARCH_EFFORT = 20000000 };

static void add_grant(struct phich_link_settings *settings, struct phich_grant grant,
                      struct phich_sending sending)
{
    settings->leg.user_count = MAX(settings->leg.user_count, grant.user + 1);
    settings->sending[settings->grants.count] = sending;
    settings->grants.of[settings->grants.count++] = grant;
}

static void add_carrier(struct phich_link_settings *settings, int32_t shift_offset)
{
    struct dmrs_config *dmrs = &settings->carrier_dmrs[settings->carrier_count++];
    *dmrs = settings->dmrs.config;
    dmrs->shift_offset = shift_offset;
}

static bool read_grant(struct phich_link_settings *settings, uint32_t carrier, uint32_t user,
                       const struct phich_grant_settings *given, const struct checker *checker)
{
    const struct dmrs_config *dmrs = &settings->carrier_dmrs[carrier];
    const char *list = check_path(checker, "carriers", carrier, "grants");
    const int32_t n_prb = settings->leg.cell.lte.n_prb;
    if (given->first_prb + given->n_prb > n_prb)
        return REFUSE(
            checker,
            check_path(checker, list, user, given->first_prb < n_prb ? "n_prb" : "first_prb"),
            "%s.%u, with first_prb %d and n_prb %d, lies outside the band of resource blocks 0 to "
            "%d (cell.n_prb is %d)",
            list, user, given->first_prb, given->n_prb, n_prb - 1, n_prb);
    if (!dmrs_check_field(&dmrs->table, given->field, check_path(checker, list, user, "field"),
                          checker))
        return false;
    struct phich_claim *claims = ARENA_NEW(checker->arena, struct phich_claim, DMRS_SHIFTS);
    if (!claims)
        return FAIL_MEMORY(checker->error);
    const struct phich_grant grant = {carrier,
                                      user,
                                      (uint32_t)given->first_prb,
                                      (uint32_t)given->n_prb,
                                      (uint32_t)given->rank,
                                      (uint32_t)MAX(given->field, 0),
                                      .automatic = given->field == PHICH_FIELD_AUTO,
                                      .claims = claims};
    phich_list_claims(&settings->leg.format, dmrs, grant.first_prb, grant.rank, claims);
    settings->searched |= grant.automatic;
    add_grant(settings, grant,
              (struct phich_sending){(float)db_to_power(given->power_db),
                                     settings->leg.phich.ack_probability, true});
    return true;
}

static bool read_carriers(struct phich_link_settings *settings, const struct checker *checker)
{
    const struct phich_carrier_settings *carriers = settings->carriers.records;
    if (settings->carriers.count == 0 && !check_given(checker, "carriers")) {
        add_carrier(settings, 0);
        return read_grant(settings, 0, 0, &(struct phich_grant_settings){0, 1, 1}, checker);
    }
    for (uint32_t c = 0; c < settings->carriers.count; c++) {
        const struct phich_grant_settings *given = carriers[c].grants.records;
        add_carrier(settings, carriers[c].shift_offset);
        for (uint32_t user = 0; user < carriers[c].grants.count; user++)
            if (!read_grant(settings, c, user, &given[user], checker))
                return false;
    }
    if (settings->grants.count == 0)
        return REFUSE(checker, "carriers", "carriers needs at least one entry with grants");
    if (!settings->searched)
        return true;
    settings->search = phich_search_fields(&settings->grants, SEARCH_EFFORT);
    if (checker->to_run && settings->search >= SEARCH_NONE)
        check_warn(
            checker, "carriers",
            "field: auto found no fields without a conflict; linksim check lists those left");
    return true;
}

static bool read_scheduler(struct phich_link_settings *settings, const struct checker *checker)
{
    const struct phich_scheduler_section *scheduler = &settings->scheduler;
    const struct number_list *offsets = &scheduler->shift_offset;
    if (offsets->count != 1 && offsets->count != (size_t)scheduler->carriers)
        return REFUSE(checker, "scheduler.shift_offset",
                      "scheduler.shift_offset must be one number, or one for each of the %d "
                      "scheduler.carriers",
                      scheduler->carriers);
    if (scheduler->rank.count == 0 || scheduler->n_prb.count == 0) {
        const char *path = scheduler->rank.count ? "scheduler.n_prb" : "scheduler.rank";
        return REFUSE(checker, path, "%s needs at least one number", path);
    }
    const int32_t allocations = (scheduler->users - 1) / scheduler->users_per_allocation + 1;
    for (size_t i = 0; i < scheduler->n_prb.count; i++)
        if (allocations * scheduler->n_prb.numbers[i] > settings->leg.cell.lte.n_prb)
            return REFUSE(checker, "scheduler.users",
                          "%d allocations of %g resource blocks reach outside the band of %d; "
                          "lower scheduler.users or scheduler.n_prb",
                          allocations, scheduler->n_prb.numbers[i], settings->leg.cell.lte.n_prb);
    check_effect(checker, "scheduler.same_allocations", scheduler->carriers > 1,
                 "with one carrier");
    check_effect(checker, "scheduler.users_per_allocation", scheduler->users > 1, "with one user");
    for (uint32_t c = 0; c < (uint32_t)scheduler->carriers; c++) {
        add_carrier(settings, (int32_t)offsets->numbers[c % offsets->count]);
        for (uint32_t user = 0; user < (uint32_t)scheduler->users; user++)
            add_grant(settings, (struct phich_grant){c, user},
                      (struct phich_sending){1, settings->leg.phich.ack_probability, true});
    }
    return true;
}

static bool read_indicators(struct phich_link_settings *settings, const struct checker *checker)
{
    const struct phich_format *format = &settings->leg.format;
    const struct phich_indicator_settings *given = settings->indicators.records;
    const uint32_t groups = format->groups * (1 + format->i_phich);
    struct phich_claim *claims = ARENA_NEW(checker->arena, struct phich_claim, PHICH_MOST_USERS);
    if (!claims)
        return FAIL_MEMORY(checker->error);
    bool counted = false;
    bool inherits = false;
    for (uint32_t i = 0; i < settings->indicators.count; i++, given++) {
        if ((uint32_t)given->group >= groups)
            return REFUSE(checker, check_path(checker, "indicators", i, "group"),
                          "indicators.%u.group is %d, but cell.n_prb and phich.ng give only the "
                          "groups 0 to %u",
                          i, given->group, groups - 1);
        if ((uint32_t)given->sequence >= 2 * format->spreading)
            return REFUSE(checker, check_path(checker, "indicators", i, "sequence"),
                          "indicators.%u.sequence is %d, but the extended prefix has only the "
                          "sequences 0 to 3",
                          i, given->sequence);
        const double usual = settings->leg.phich.ack_probability;
        const bool own = !isnan(given->ack_probability);
        check_default(checker, check_path(checker, "indicators", i, "ack_probability"),
                      given->ack_probability == usual);
        claims[i] = (struct phich_claim){
            {(uint16_t)phich_resource((uint32_t)given->group, (uint32_t)given->sequence)},
            .spacing = DMRS_SHIFTS};
        add_grant(settings, (struct phich_grant){.user = i, .rank = 1, .claims = &claims[i]},
                  (struct phich_sending){(float)db_to_power(given->power_db),
                                         own ? given->ack_probability : usual, given->counted});
        counted |= given->counted;
        inherits |= !own;
    }
    check_effect(checker, "phich.ack_probability", inherits, "where every indicator has its own");
    return counted || REFUSE(checker, "indicators", "at least one of indicators must be counted");
}

/* Tells the leg of an indicator for each codeword that a grant may have. */
static bool list_indicators(struct phich_link_settings *settings, const struct checker *checker)
{
    const struct number_list *ranks = &settings->scheduler.rank;
    uint32_t most_rank = 1;
    for (size_t i = 0; settings->source == PHICH_FROM_SCHEDULER && i < ranks->count; i++)
        most_rank = MAX(most_rank, (uint32_t)ranks->numbers[i]);
    for (uint32_t g = 0; g < settings->grants.count; g++)
        most_rank = MAX(most_rank, settings->grants.of[g].rank);
    settings->most_codewords = lte_codewords(most_rank);
    const uint32_t count = settings->grants.count * settings->most_codewords;
    struct phich_indicator *indicators = ARENA_NEW(checker->arena, struct phich_indicator, count);
    if (!indicators)
        return FAIL_MEMORY(checker->error);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t g = i / settings->most_codewords;
        indicators[i] = (struct phich_indicator){
            settings->grants.of[g].user, settings->sending[g].power, settings->sending[g].counted};
    }
    settings->leg.indicator_count = count;
    settings->leg.indicators = indicators;
    return true;
}

bool phich_read_grants(struct phich_link_settings *settings, const struct checker *checker)
{
    const bool scheduled = settings->scheduler.users != KEY_UNSET;
    const bool bare = settings->indicators.count > 0;
    if ((settings->carriers.count > 0) + scheduled + bare > 1)
        return REFUSE(checker, bare ? "indicators" : "scheduler.users",
                      "give only one of carriers, scheduler.users and indicators");
    check_effect(checker, "scheduler", scheduled, "without scheduler.users");
    check_effect(checker, "dmrs", !bare, "on indicators, which have no grant");
    check_effect(checker, "phich.rule", !bare, "on indicators, which have no grant");
    settings->grants.fields = settings->dmrs.config.table.fields;
    settings->source = scheduled ? PHICH_FROM_SCHEDULER
                       : bare    ? PHICH_FROM_INDICATORS
                                 : PHICH_FROM_GRANTS;
    const bool read = scheduled ? read_scheduler(settings, checker)
                      : bare    ? read_indicators(settings, checker)
                                : read_carriers(settings, checker);
    return read && list_indicators(settings, checker);
}
