/* Checks the keys against each other, and chooses the metrics. */
#include <string.h>

#include "core/units.h"
#include "phy/lte/pusch_cfar.h"
#include "sim/links/pusch/settings.h"

static bool check_paths(const struct pusch_settings *settings, const struct checker *checker)
{
    const struct path_receiver receiver = {&settings->channel, settings->cell.lte.prefix,
                                           settings->receiver.window_advance_us};
    double worst = 0;
    for (size_t b = 0; b < settings->band_count; b++) {
        double leftover = 0;
        for (size_t i = 0; i < settings->bands[b].user_count; i++)
            leftover += path_leftover(&pusch_user(settings, settings->bands[b].users[i])->path,
                                      &receiver, pusch_first_format(settings)->subcarriers);
        worst = fmax(worst, leftover);
    }
    return path_receiver_validate(&receiver, worst, checker);
}

/* Settings that work as they should, and give results that few would expect. */
static void warn_of_surprises(const struct pusch_settings *settings, size_t index,
                              const struct checker *checker)
{
    const struct pusch_user *user = pusch_user(settings, index);
    const struct fading_config *fading = &settings->channel.fading;
    const struct distribution *offset = &user->path.frequency_offset_hz;
    if (settings->receiver.estimator == PUSCH_BEST && user->measure &&
        fmax(distribution_quantile(offset, 0.999), -distribution_quantile(offset, 0.001)) >= 1000)
        check_warn(checker, check_path(checker, "users", index, "frequency_offset_hz"),
                   "the best estimator follows a frequency offset only within 1000 Hz");
    if (user->tx_antennas > user->rank && (fading->kind == FADING_NONE || fading->k_factor > 0))
        check_warn(checker, check_path(checker, "users", index, "tx_antennas"),
                   "user %zu's ports add up or cancel on a steady channel, as its precoder has it, "
                   "so the received SNR is not snr_db",
                   index);
}

/* With too few ACK symbols, no detector can tell them from data. */
static void warn_of_short_ack(const struct pusch_settings *settings, const struct pusch_user *user,
                              const struct checker *checker)
{
    if (!pusch_detects_dtx(settings) || !user->measure)
        return;
    const struct pusch_format *format = settings->ranks[user->rank - 1].of;
    const bool cfar = settings->receiver.dtx == PUSCH_DTX_CFAR;
    const double ceiling = pusch_cfar_ceiling(format, (uint32_t)user->rank);
    const double alike =
        ldexp(1, -(int)MIN(format->ack.symbols * format->symbol_bits * (uint32_t)user->rank, 64));
    if (cfar && ceiling < pusch_fixed_threshold(settings))
        check_warn(checker, "pusch.ack_bits",
                   "%u ACK symbols reach %.2f standard deviations without noise, under the "
                   "threshold of %.2f, so the DTX detector must miss ACKs at any SNR; send more "
                   "symbols, or set receiver.dtx: none",
                   format->ack.symbols, ceiling, pusch_fixed_threshold(settings));
    else if (isnan(settings->receiver.dtx_threshold) && alike > settings->receiver.goal.dtx_to_ack)
        check_warn(checker, "pusch.ack_bits",
                   "with %u ACK symbols, data equal an ACK in %.2g of the trials, so the DTX "
                   "detector must %s; send more symbols, or set receiver.dtx: none",
                   format->ack.symbols, alike,
                   cfar ? "exceed receiver.dtx_to_ack at a high SNR" : "miss ACKs at any SNR");
}

static bool check_receiver(struct pusch_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    static const char *const parameters[] = {"dtx_threshold"};
    const bool detects = pusch_detects_dtx(settings);
    const bool calibrates = isnan(pusch_fixed_threshold(settings));
    check_effect(checker, "receiver.dtx_threshold", detects,
                 "without pusch.ack_bits and a DTX detector");
    check_effect(checker, "receiver.dtx_to_ack", detects && isnan(settings->receiver.dtx_threshold),
                 "where no threshold needs to be set");
    if (settings->receiver.estimator == PUSCH_BEST &&
        settings->channel.fading.kind == FADING_PER_SYMBOL)
        check_warn(checker, "channel.profile",
                   "on iid the reference symbols say nothing of the data's channel; use "
                   "receiver.estimator: ideal");
    for (size_t i = 0; i < settings->users.count; i++) {
        warn_of_surprises(settings, i, checker);
        warn_of_short_ack(settings, pusch_user(settings, i), checker);
    }
    facts->parameters = parameters;
    facts->parameter_count = detects;
    return calibration_validate(&settings->receiver.goal, calibrates, checker);
}

/* Each user's metrics follow those of all users together. */
static bool add_user_metrics(struct pusch_settings *settings, const struct checker *checker,
                             struct link_facts *facts)
{
    const size_t users = settings->users.count > 1 ? settings->users.count : 0;
    struct link_metric *metrics =
        ARENA_NEW(checker->arena, struct link_metric, (1 + users) * PUSCH_METRICS);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    check_effect(checker, "pusch.per_user_metrics", users > 0, "with one user");
    memcpy(metrics, settings->metrics, PUSCH_METRICS * sizeof *metrics);
    for (size_t user = 0; user < users; user++) {
        struct link_metric *own = &metrics[(1 + user) * PUSCH_METRICS];
        struct link_metric acks[ACK_METRICS] = {0};
        ack_mark_metrics(&pusch_user(settings, user)->ack, true, acks);
        for (size_t m = 0; m < PUSCH_METRICS; m++) {
            const size_t ack = m - PUSCH_FIRST_ACK_METRIC;
            own[m] = metrics[m];
            own[m].name = arena_printf(checker->arena, "%s.%zu", metrics[m].name, user);
            own[m].label = arena_printf(checker->arena, "%s of user %zu", metrics[m].label, user);
            own[m].plotted = false;
            own[m].measured &=
                pusch_user(settings, user)->measure && (ack >= ACK_METRICS || acks[ack].measured) &&
                (settings->pusch.per_user_metrics || m == PUSCH_BLER || m == PUSCH_CHANNEL_MSE);
        }
    }
    facts->metrics = settings->metrics = metrics;
    facts->metric_count = settings->metric_count = (1 + users) * PUSCH_METRICS;
    return true;
}

static bool choose_metrics(struct pusch_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    struct link_metric *metrics = link_metrics_from(pusch_metrics, facts, checker->arena);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    settings->metrics = metrics;
    struct link_metric *acks = &metrics[PUSCH_FIRST_ACK_METRIC];
    for (size_t m = 0; m < ACK_METRICS; m++)
        acks[m].measured = false;
    bool anyone = false;
    for (size_t i = 0; i < settings->users.count; i++) {
        anyone |= pusch_user(settings, i)->measure;
        if (pusch_user(settings, i)->measure && pusch_first_format(settings)->ack.bits)
            ack_mark_metrics(&pusch_user(settings, i)->ack, true, acks);
    }
    ack_choose_plotted(pusch_detects_dtx(settings), acks);
    const bool harq = settings->pusch.max_transmissions > 1;
    metrics[PUSCH_BER].plotted = metrics[PUSCH_UNDETECTED].plotted =
        metrics[PUSCH_CHANNEL_MSE].plotted = false;
    metrics[PUSCH_RESIDUAL_BLER].plotted = metrics[PUSCH_THROUGHPUT].plotted = harq;
    metrics[PUSCH_UNDETECTED].too_rare = true;
    metrics[PUSCH_THROUGHPUT].mean = (struct mean_form){1, -1};
    metrics[PUSCH_RI_ERROR].measured = pusch_first_format(settings)->rank.bits > 0;
    metrics[PUSCH_CHANNEL_MSE].measured = settings->receiver.estimator == PUSCH_BEST;
    metrics[PUSCH_CHANNEL_MSE].mean = (struct mean_form){0, PUSCH_LARGEST_MSE};
    metrics[PUSCH_CHANNEL_MSE].burst_limit = NO_BURSTS;
    return anyone ||
           REFUSE(checker, "users", "every user has measure: false, so nothing is counted");
}

bool pusch_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct pusch_settings *settings = memory;
    if (!dmrs_validate(&settings->dmrs, checker) || !pusch_read_grant(settings, checker) ||
        !pusch_read_users(settings, checker) ||
        !channel_validate(&settings->channel, &settings->cell.lte, checker) ||
        !check_paths(settings, checker))
        return false;
    facts->block_trials = 256;
    while (facts->block_trials > 2 * MOST_LANES &&
           facts->block_trials * pusch_first_format(settings)->subcarriers > 3072)
        facts->block_trials /= 2;
    pusch_estimate_memory(settings, facts);
    return check_receiver(settings, checker, facts) && choose_metrics(settings, checker, facts) &&
           add_user_metrics(settings, checker, facts);
}
