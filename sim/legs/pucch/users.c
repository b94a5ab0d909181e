/* From the entries of `users` to single users. */
#include "core/units.h"
#include "sim/legs/pucch/settings.h"

static bool check_entry(const struct pucch_settings *settings, size_t index,
                        const struct checker *checker)
{
    const struct pucch_entry *entry = (struct pucch_entry *)settings->entries.records + index;
    const enum pucch_format format = settings->pucch.format;
    const char *cce = check_path(checker, "users", index, "cce");
    if (check_given(checker, cce) &&
        check_given(checker, check_path(checker, "users", index, "resource")))
        return REFUSE(checker, cce, "users.%zu has both a resource and a cce; give one", index);
    return ack_validate(&entry->ack, index, format == PUCCH_FORMAT_1 ? 0 : pucch_bits(format),
                        "in format 1, which has no bits", checker) &&
           path_validate(&entry->path, check_path(checker, "users", index, "power_db"), checker);
}

static bool add_user(struct pucch_settings *settings, struct pucch_user user, const char *path,
                     const struct checker *checker)
{
    const struct lte_cell *cell = &settings->cell.lte;
    const uint32_t block = pucch_block(cell, &settings->pucch.config, user.n_pucch);
    if (block >= (uint32_t)cell->n_prb)
        return REFUSE(checker, path,
                      "resource %u lies outside the band: it needs resource block m = %u, and "
                      "cell.n_prb = %d allows up to %d",
                      user.n_pucch, block, cell->n_prb, cell->n_prb - 1);
    if (settings->user_count == PUCCH_MOST_USERS)
        return REFUSE(checker, path, "more than the limit of %d users", PUCCH_MOST_USERS);
    bool collides = false;
    for (uint32_t other = 0; other < settings->user_count; other++)
        collides |= pucch_users_collide(&settings->users[other], &user);
    if (collides)
        check_warn(checker, path, "two users share resource %u, so their signals collide",
                   user.n_pucch);
    settings->users[settings->user_count++] = user;
    if (user.measured)
        settings->measured_end = settings->user_count;
    return true;
}

static bool expand_entry(struct pucch_settings *settings, size_t index, bool may_measure,
                         const struct checker *checker)
{
    const struct pucch_entry *entry = (struct pucch_entry *)settings->entries.records + index;
    const bool by_cce = check_given(checker, check_path(checker, "users", index, "cce"));
    const struct number_list *places = by_cce ? &entry->cce : &entry->resource;
    const char *path = check_path(checker, "users", index, by_cce ? "cce" : "resource");
    if (places->count == 0 && check_given(checker, path))
        return REFUSE(checker, path, "%s is empty; give at least one", path);
    const int32_t own_cell = settings->cell.lte.id;
    check_default(checker, check_path(checker, "users", index, "cell_id"),
                  entry->cell_id == own_cell);
    for (size_t i = 0; i < MAX(places->count, 1); i++) {
        const struct pucch_user *previous =
            settings->user_count ? &settings->users[settings->user_count - 1] : NULL;
        const uint32_t next = previous ? previous->n_pucch + 1 : 0;
        const uint32_t place = places->count ? (uint32_t)places->numbers[i] : next;
        check_default(checker, path, !by_cce && places->count == 1 && place == next);
        struct pucch_user user = {
            .settings = entry,
            .n_pucch = place + (by_cce ? (uint32_t)settings->pucch.cce_offset : 0),
            .cce =
                by_cce && settings->pucch.scheduler == SCHEDULER_CCE ? (int32_t)place : KEY_UNSET,
            .cell_id = entry->cell_id == KEY_UNSET ? own_cell : entry->cell_id,
            .terminal = previous ? previous->terminal + 1 : 0,
        };
        user.measured = may_measure && entry->measure && user.cell_id == own_cell;
        if (!add_user(settings, user, path, checker))
            return false;
    }
    return true;
}

static bool check_scheduler(const struct pucch_settings *settings, bool implicit_terminal,
                            const struct checker *checker)
{
    const struct pucch_section *pucch = &settings->pucch;
    const struct pucch_entry *entries = settings->entries.records;
    const bool drawn = pucch->scheduler == SCHEDULER_CCE;
    bool any_cce = false;
    for (size_t i = 0; i < settings->entries.count; i++)
        any_cce |= entries[i].cce.count > 0;
    double total = 0;
    for (size_t i = 0; i < pucch->aggregation_weights.count; i++)
        total += pucch->aggregation_weights.numbers[i];
    if (pucch->aggregation_weights.count != PUCCH_AGGREGATION_LEVELS || total == 0)
        return REFUSE(checker, "pucch.aggregation_weights",
                      "pucch.aggregation_weights must be four numbers, for 1, 2, 4 and 8 CCEs, "
                      "that are not all 0");
    check_effect(checker, "pucch.aggregation_weights", drawn, "without pucch.scheduler: cce");
    check_effect(checker, "pucch.cce_offset", any_cce || implicit_terminal,
                 "unless users are given by cce");
    return !drawn || any_cce ||
           REFUSE(checker, "pucch.scheduler",
                  "the cce scheduler needs users given by cce, such as cce: {from: 0, to: 17}");
}

/* On a flat, steady channel, users of one cell on different resources stay apart. That holds for a
 * user's own cyclic shift, but a receiver may also look beside it. */
static bool are_orthogonal(const struct pucch_settings *settings)
{
    const struct fading_config *fading = &settings->channel.fading;
    if (settings->users[settings->user_count - 1].terminal == 0)
        return true;
    bool orthogonal = settings->receiver.choice.chosen->immune_to_orthogonal_users &&
                      fading_is_constant(fading) && settings->receiver.window_advance_us == 0;
    for (uint32_t user = 0; orthogonal && user < settings->user_count; user++) {
        const struct pucch_entry *entry = settings->users[user].settings;
        orthogonal = pucch_in_own_cell(settings, user) && path_is_aligned(&entry->path);
        for (uint32_t other = 0; other < user; other++)
            orthogonal &= !pucch_users_collide(&settings->users[user], &settings->users[other]);
    }
    return orthogonal;
}

static bool add_terminal(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                         const struct checker *checker)
{
    for (uint32_t i = 0; i < terminal->resource_count; i++) {
        const struct pucch_user user = {
            terminal->settings, terminal->resources[i], KEY_UNSET, settings->cell.lte.id, 0, true};
        if (!add_user(settings, user,
                      check_given(checker, "resources")
                          ? check_path(checker, "resources", i, "configured")
                          : "pucch.cce_offset",
                      checker))
            return false;
    }
    return path_validate(&terminal->settings->path, "terminal.power_db", checker);
}

bool pucch_read_users(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                      const struct checker *checker)
{
    const struct pucch_entry *entries = settings->entries.records;
    size_t count = terminal ? terminal->resource_count : 0;
    for (size_t i = 0; i < settings->entries.count; i++)
        count += MAX(entries[i].resource.count + entries[i].cce.count, 1);
    settings->users = ARENA_NEW(checker->arena, struct pucch_user, MIN(count, PUCCH_MOST_USERS));
    if (!settings->users)
        return FAIL_MEMORY(checker->error);
    if (terminal && !add_terminal(settings, terminal, checker))
        return false;
    for (size_t i = 0; i < settings->entries.count; i++)
        if (!check_entry(settings, i, checker) || !expand_entry(settings, i, !terminal, checker))
            return false;
    settings->orthogonal = are_orthogonal(settings);
    return check_scheduler(settings, terminal && terminal->implicit, checker) &&
           (settings->measured_end > 0 ||
            REFUSE(checker, "users",
                   "every user has measure: false or is of another cell, so nothing is counted"));
}
