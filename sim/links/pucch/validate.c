#include "core/units.h"
#include "sim/links/pucch/settings.h"

static bool check_entry(const struct pucch_settings *settings, size_t index,
                        const struct checker *checker)
{
    const struct user_settings *entry = (struct user_settings *)settings->entries.records + index;
    const bool has_bits = settings->pucch.format != PUCCH_FORMAT_1;
    const uint32_t bits = pucch_bits(settings->pucch.format);
    const char *ack = check_path(checker, "users", index, "ack");
    if (has_bits && check_given(checker, ack) && entry->ack.count != bits)
        return REFUSE(checker, ack, "%s must hold %s for format 1%c", ack,
                      bits == 1 ? "one bit" : "two bits", bits == 1 ? 'a' : 'b');
    check_effect(checker, ack, has_bits || entry->ack.count == 0, "in format 1, which has no bits");
    check_effect(checker, check_path(checker, "users", index, "ack_probability"),
                 (has_bits && entry->ack.count == 0) || entry->ack_probability == 0.5,
                 has_bits ? "beside fixed bits" : "in format 1, which has no bits");
    const char *power = check_path(checker, "users", index, "power_db");
    return entry->power_db.centre + distribution_reach(&entry->power_db) <= 120 ||
           REFUSE(checker, power, "%s can reach beyond 120 dB; choose a smaller deviation", power);
}

static bool add_user(struct pucch_settings *settings, size_t index, uint32_t n_pucch,
                     const struct checker *checker)
{
    const struct user_settings *entry = (struct user_settings *)settings->entries.records + index;
    const char *path = check_path(checker, "users", index, "resource");
    const struct lte_cell *cell = &settings->cell.lte;
    const uint32_t block = pucch_block(cell, &settings->pucch.config, n_pucch);
    if (block >= (uint32_t)cell->n_prb)
        return REFUSE(checker, path,
                      "resource %u lies outside the band: it needs resource block m = %u, and "
                      "cell.n_prb = %d allows up to %d",
                      n_pucch, block, cell->n_prb, cell->n_prb - 1);
    if (settings->user_count == PUCCH_MOST_USERS)
        return REFUSE(checker, path, "more than the limit of %d users", PUCCH_MOST_USERS);
    for (uint32_t other = 0; other < settings->user_count; other++)
        if (settings->users[other].n_pucch == n_pucch)
            check_warn(checker, path, "two users share resource %u, so their signals collide",
                       n_pucch);
    settings->users[settings->user_count++] = (struct pucch_user){entry, n_pucch};
    return true;
}

static bool expand_users(struct pucch_settings *settings, const struct checker *checker)
{
    const struct user_settings *entries = settings->entries.records;
    size_t count = 0;
    for (size_t i = 0; i < settings->entries.count; i++)
        count += MAX(entries[i].resource.count, 1);
    settings->users = ARENA_NEW(checker->arena, struct pucch_user, count);
    if (!settings->users)
        return FAIL_MEMORY(checker->error);
    uint32_t next = 0;
    for (size_t i = 0; i < settings->entries.count; i++) {
        const struct number_list *resources = &entries[i].resource;
        const char *path = check_path(checker, "users", i, "resource");
        if (resources->count == 0 && check_given(checker, path))
            return REFUSE(checker, path, "%s is empty; give at least one resource", path);
        if (!check_entry(settings, i, checker))
            return false;
        for (size_t r = 0; r < MAX(resources->count, 1); r++) {
            next = resources->count ? (uint32_t)resources->numbers[r] : next;
            if (!add_user(settings, i, next++, checker))
                return false;
        }
    }
    return true;
}

/* Marks the metrics that this user gives an opportunity. */
static void mark_metrics(const struct pucch_settings *settings, const struct user_settings *user,
                         struct link_metric *metrics)
{
    const bool has_bits = settings->pucch.format != PUCCH_FORMAT_1;
    bool acks = !has_bits || (user->ack.count == 0 && user->ack_probability > 0);
    bool nacks = user->ack.count == 0 && user->ack_probability < 1;
    for (size_t bit = 0; bit < user->ack.count; bit++)
        *(user->ack.numbers[bit] > 0 ? &acks : &nacks) = true;
    const bool sends = user->dtx_probability < 1;
    metrics[METRIC_ACK_TO_NACK].measured |= sends && acks && has_bits;
    metrics[METRIC_NACK_TO_ACK].measured |= sends && nacks && has_bits;
    metrics[METRIC_ACK_MISSED].measured |= sends && acks;
    metrics[METRIC_DTX_TO_ACK].measured |= user->dtx_probability > 0;
    metrics[METRIC_DTX_MISSED].measured |= user->dtx_probability > 0;
}

static bool choose_metrics(struct pucch_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    struct link_metric *metrics = link_metrics_from(pucch_metrics, facts, checker->arena);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    settings->metrics = metrics;
    for (size_t m = 0; m < PUCCH_METRICS; m++)
        metrics[m].measured = false;
    bool anyone = false;
    for (uint32_t user = 0; user < settings->user_count; user++) {
        anyone |= settings->users[user].settings->measure;
        if (settings->users[user].settings->measure)
            mark_metrics(settings, settings->users[user].settings, metrics);
    }
    /* Without a DTX detector, every missed ACK is an ACK read as NACK. */
    const bool same = settings->receiver.dtx == DTX_NONE && metrics[METRIC_ACK_TO_NACK].measured;
    metrics[same ? METRIC_ACK_MISSED : METRIC_ACK_TO_NACK].plotted = false;
    metrics[METRIC_DTX_MISSED].plotted = false;
    return anyone ||
           REFUSE(checker, "users", "every user has measure: false, so nothing is counted");
}

bool pucch_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    static const char *const parameters[] = {"energy_threshold"};
    struct pucch_settings *settings = memory;
    const struct pucch_config *config = &settings->pucch.config;
    const struct receiver_section *receiver = &settings->receiver;
    if (config->n_cs % config->delta_shift != 0)
        return REFUSE(checker, "pucch.n_cs",
                      "pucch.n_cs must be a multiple of pucch.delta_shift (%d), not %d",
                      config->delta_shift, config->n_cs);
    const bool detects = receiver->dtx != DTX_NONE;
    check_effect(checker, "receiver.energy_threshold", detects, "with receiver.dtx: none");
    check_effect(checker, "receiver.dtx_to_ack",
                 (detects && isnan(receiver->energy_threshold)) || receiver->dtx_to_ack == 0.01,
                 detects ? "beside a fixed threshold" : "with receiver.dtx: none");
    facts->parameters = parameters;
    facts->parameter_count = detects ? COUNT_OF(parameters) : 0;
    facts->block_trials = 1024;
    return channel_validate(&settings->channel, true, checker) && expand_users(settings, checker) &&
           choose_metrics(settings, checker, facts);
}
