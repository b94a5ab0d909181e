/* The link's keys, metrics and closed form. */
#include "sim/links/pucch/link.h"

#include "core/units.h"
#include "phy/modem/modulation.h"
#include "sim/legs/pucch/plan.h"
#include "sim/links/ack_metrics.h"

#define AT(member) .offset = offsetof(struct pucch_settings, member)
static const struct key keys[] = {
    {"cell", AT(cell), .type = KEY_SECTION, .fields = cell_keys},
    {"pucch", AT(pucch), .type = KEY_SECTION, .fields = pucch_section_keys},
    {"users", AT(entries), .type = KEY_RECORDS, .fields = pucch_user_keys,
     .record_size = sizeof(struct pucch_entry), .most = PUCCH_MOST_USERS, .fallback = "[{}]",
     .help = "The terminals. Distributions are drawn for each user and trial."},
    {"channel", AT(channel), .type = KEY_SECTION, .fields = channel_keys},
    {"receiver", AT(receiver), .type = KEY_SECTION, .fields = pucch_receiver_keys},
    {0},
};

static const struct metric_info metrics[ACK_METRICS + 1] = {ACK_METRIC_ROWS};

/* Leaves measured what the users first .. end - 1 give an opportunity. */
static void mark_metrics(const struct pucch_settings *settings, uint32_t first, uint32_t end,
                         struct link_metric *own)
{
    for (size_t m = 0; m < ACK_METRICS; m++)
        own[m].measured = false;
    for (uint32_t user = first; user < end; user++)
        if (settings->users[user].measured)
            ack_mark_metrics(&settings->users[user].settings->ack,
                             settings->pucch.format != PUCCH_FORMAT_1, own);
}

static bool validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct pucch_settings *settings = memory;
    if (!pucch_validate(settings, NULL, checker))
        return false;
    *facts = (struct link_facts){.parameter_count = settings->detector->threshold_count,
                                 .parameters = settings->detector->thresholds,
                                 .block_trials = pucch_block_trials(settings),
                                 .weighted = settings->importance};
    struct link_metric *pooled = link_metrics_from(metrics, facts, checker->arena);
    if (!pooled)
        return FAIL_MEMORY(checker->error);
    mark_metrics(settings, 0, settings->user_count, pooled);
    ack_choose_plotted(settings->detector->threshold_count > 0, pooled);
    if (!settings->pucch.per_user_metrics)
        return true;
    struct link_metric *own = link_add_user_metrics(facts, settings->user_count, checker->arena);
    for (uint32_t user = 0; own && user < settings->user_count; user++)
        mark_metrics(settings, user, user + 1, &own[(size_t)user * ACK_METRICS]);
    return own || FAIL_MEMORY(checker->error);
}

static bool check(const void *settings, struct value *report)
{
    return pucch_check(settings, report);
}

/* One user with a known, constant, flat channel: BPSK with the energy of all 96 data elements. */
static double closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct pucch_settings *settings = memory;
    const struct fading_config *fading = &settings->channel.fading;
    const struct pucch_entry *user = settings->users[0].settings;
    struct diversity diversity;
    const bool as_on_grid = settings->channel.model == MODEL_GRID || path_is_aligned(&user->path);
    if (metric > METRIC_ACK_MISSED || !as_on_grid ||
        distribution_is_used(&user->path.frequency_offset_hz) || settings->user_count > 1 ||
        settings->pucch.format == PUCCH_FORMAT_1 ||
        user->path.power_db.kind != DISTRIBUTION_FIXED ||
        !settings->receiver.choice.chosen->meets_closed_forms ||
        settings->detector->threshold_count > 0 || !fading_is_constant(fading) ||
        !fading_diversity(fading, &diversity))
        return NAN;
    const double elements = LTE_SLOTS * PUCCH_DATA_SYMBOLS * LTE_RB_SUBCARRIERS;
    const double snr_per_bit = elements * db_to_power(snr_db + user->path.power_db.centre) /
                               pucch_bits(settings->pucch.format);
    return modulation_bit_error_rate(MODULATION_BPSK, snr_per_bit,
                                     (struct gain_statistics){diversity_transform, &diversity});
}

static const void *create(const void *settings, const struct plan_setup *setup, struct arena *arena)
{
    struct pucch_plan *plan = pucch_plan_create(settings, setup, arena);
    return plan && pucch_set_thresholds(plan, NULL, arena) ? plan : NULL;
}

static double parameter(const void *plan, size_t index, size_t point)
{
    return pucch_threshold_value(plan, index, point);
}

const struct link pucch_link = {
    .name = "pucch",
    .summary = "ACK/NACK of many users on LTE's PUCCH, with constellation rotation.",
    .keys = keys,
    .settings_size = sizeof(struct pucch_settings),
    .metrics = metrics,
    .cut = &pucch_cut_baseline,
    .validate = validate,
    .check = check,
    .closed_form = closed_form,
    .create = create,
    .kernels = ISA_TABLE(pucch_kernel),
    .parameter = parameter,
};
