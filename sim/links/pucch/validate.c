/* Checks the keys against each other, and chooses the metrics. */
#include "core/units.h"
#include "sim/links/pucch/settings.h"

static void mark_metrics(const struct pucch_settings *settings, const struct user_settings *user,
                         struct link_metric *metrics)
{
    ack_mark_metrics(&user->ack, settings->pucch.format != PUCCH_FORMAT_1, metrics);
}

static void add_user_metrics(const struct pucch_settings *settings, uint32_t user,
                             struct link_metric *metrics, struct arena *arena)
{
    for (size_t m = 0; m < ACK_METRICS; m++)
        metrics[m] = (struct link_metric){
            .name = arena_printf(arena, "%s.%u", pucch_metrics[m].name, user),
            .label = arena_printf(arena, "%s of user %u", pucch_metrics[m].label, user),
            .burst_limit = INFINITY};
    if (settings->users[user].measured)
        mark_metrics(settings, settings->users[user].settings, metrics);
}

static bool choose_metrics(struct pucch_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    const size_t sets = 1 + (settings->pucch.per_user_metrics ? settings->user_count : 0);
    struct link_metric *metrics = ARENA_NEW(checker->arena, struct link_metric, sets * ACK_METRICS);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    facts->metrics = settings->metrics = metrics;
    facts->metric_count = settings->metric_count = sets * ACK_METRICS;
    for (size_t m = 0; m < ACK_METRICS; m++)
        metrics[m] = (struct link_metric){pucch_metrics[m].name, pucch_metrics[m].label, false,
                                          true, INFINITY};
    bool anyone = false;
    for (uint32_t user = 0; user < settings->user_count; user++) {
        anyone |= settings->users[user].measured;
        if (settings->users[user].measured)
            mark_metrics(settings, settings->users[user].settings, metrics);
        if (sets > 1)
            add_user_metrics(settings, user, &metrics[(size_t)(1 + user) * ACK_METRICS],
                             checker->arena);
    }
    ack_choose_plotted(settings->receiver.dtx != DTX_NONE, metrics);
    return anyone ||
           REFUSE(checker, "users",
                  "every user has measure: false or is of another cell, so nothing is counted");
}

static void check_rotation(const struct pucch_section *pucch, const struct checker *checker)
{
    const bool turns = pucch->rotation != ROTATION_NONE;
    check_effect(checker, "pucch.rotation_deg", turns && pucch->rotation != ROTATION_LTE,
                 "with pucch.rotation none or lte");
    check_effect(checker, "pucch.power_threshold_db", pucch->rotation == ROTATION_BY_POWER,
                 "without pucch.rotation: by_power");
    check_effect(checker, "cell.sequence_hopping", false, "on the PUCCH");
    check_effect(checker, "pucch.rotate", turns, "with pucch.rotation: none");
    check_effect(checker, "pucch.swap_in_odd_cells", turns, "with pucch.rotation: none");
}

bool pucch_read_air(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                    const struct checker *checker)
{
    const struct pucch_config *config = &settings->pucch.config;
    if (config->n_cs % config->delta_shift != 0)
        return REFUSE(checker, "pucch.n_cs",
                      "pucch.n_cs must be a multiple of pucch.delta_shift (%d), not %d",
                      config->delta_shift, config->n_cs);
    check_rotation(&settings->pucch, checker);
    return channel_validate(&settings->channel, &settings->cell.lte, checker) &&
           pucch_read_users(settings, terminal, checker);
}

bool pucch_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    static const enum pucch_alphabet alphabets[] = {ALPHABET_ONE, ALPHABET_BPSK, ALPHABET_QPSK};
    struct pucch_settings *settings = memory;
    settings->alphabet = alphabets[settings->pucch.format];
    settings->rounds = 1;
    if (!pucch_read_air(settings, NULL, checker))
        return false;
    pucch_estimate_memory(settings, facts);
    return choose_metrics(settings, checker, facts) &&
           pucch_read_receiver(settings, checker, facts) &&
           pucch_read_importance(settings, checker, facts);
}
