#include <ctype.h>
#include <string.h>

#include "core/units.h"
#include "sim/links/pusch/settings.h"

static bool read_payload(struct pusch_user *user, size_t index, uint32_t bits,
                         const struct checker *checker)
{
    const char *path = check_path(checker, "users", index, "payload_hex");
    const char *digits = user->payload_hex + (strncasecmp(user->payload_hex, "0x", 2) == 0 ? 2 : 0);
    const size_t length = strlen(digits);
    if (digits[strspn(digits, "0123456789abcdefABCDEF")] ||
        (length != (bits + 3) / 4 && length != (size_t)((bits + 7) / 8) * 2))
        return REFUSE(checker, path,
                      "%s must be %u hexadecimal digits for %u bits; it has %zu characters", path,
                      (bits + 7) / 8 * 2, bits, length);
    slice *payload = ARENA_NEW(checker->arena, slice, bits);
    if (!payload)
        return FAIL_MEMORY(checker->error);
    for (uint32_t bit = 0; bit < bits; bit++) {
        const int digit = tolower((unsigned char)digits[bit / 4]);
        payload[bit] =
            (digit <= '9' ? digit - '0' : digit - 'a' + 10) >> (3 - bit % 4) & 1 ? ALL_TRIALS : 0;
    }
    user->payload = payload;
    return true;
}

static bool place_users(struct pusch_settings *settings, const struct checker *checker)
{
    static const int32_t bandwidths[] = {50, 75, 100, LTE_MOST_PRB};
    struct pusch_user *users = settings->users.records;
    struct lte_cell *cell = &settings->cell.lte;
    const int32_t n_prb = (int32_t)settings->format.subcarriers / LTE_RB_SUBCARRIERS;
    for (size_t i = 0; i < settings->users.count; i++) {
        const char *path = check_path(checker, "users", i, "first_prb");
        if (users[i].first_prb == KEY_UNSET)
            users[i].first_prb = i > 0 ? users[i - 1].first_prb + n_prb : 0;
        const int32_t end = users[i].first_prb + n_prb;
        /* A cell whose bandwidth is left out grows to hold the allocation. */
        for (size_t b = 0;
             b < COUNT_OF(bandwidths) && end > cell->n_prb && !check_given(checker, "cell.n_prb");
             b++)
            cell->n_prb = MAX(cell->n_prb, bandwidths[b]);
        if (end > cell->n_prb)
            return REFUSE(checker, check_given(checker, path) ? path : "pusch.n_prb",
                          "user %zu's resource blocks %d to %d lie outside the band, which has %d",
                          i, users[i].first_prb, end - 1, cell->n_prb);
        for (size_t other = 0; other < i; other++)
            if (users[other].first_prb < end && users[i].first_prb < users[other].first_prb + n_prb)
                return REFUSE(checker, path,
                              "users %zu and %zu overlap; each needs %d resource blocks of its own",
                              other, i, n_prb);
    }
    return true;
}

static bool check_users(struct pusch_settings *settings, const struct checker *checker)
{
    const struct pusch_format *format = &settings->format;
    const struct path_receiver receiver = {&settings->channel, settings->cell.lte.prefix,
                                           settings->receiver.window_advance_us};
    const char *without = "without pusch.ack_bits";
    double leftover = 0;
    for (size_t i = 0; i < settings->users.count; i++) {
        struct pusch_user *user = (struct pusch_user *)settings->users.records + i;
        user->rnti = user->rnti == KEY_UNSET ? 61 + (int32_t)i : user->rnti;
        check_effect(checker, check_path(checker, "users", i, "dtx_probability"), format->ack.bits,
                     without);
        if (!dmrs_check_field(&settings->dmrs.config.table, user->field,
                              check_path(checker, "users", i, "field"), checker) ||
            !ack_validate(&user->ack, i, format->ack.bits, without, checker) ||
            !path_validate(&user->path, check_path(checker, "users", i, "power_db"), checker) ||
            (user->payload_hex && !read_payload(user, i, format->transport.payload_bits, checker)))
            return false;
        leftover = fmax(leftover, path_leftover(&user->path, &receiver, format->subcarriers));
    }
    return path_receiver_validate(&receiver, leftover, checker);
}

static bool check_receiver(struct pusch_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    static const char *const parameters[] = {"dtx_threshold"};
    const bool detects = pusch_detects_dtx(settings);
    const bool calibrates = detects && isnan(settings->receiver.dtx_threshold);
    check_effect(checker, "receiver.dtx_threshold", detects,
                 "without pusch.ack_bits and a DTX detector");
    check_effect(checker, "receiver.dtx_to_ack", calibrates,
                 "where no threshold needs a calibration");
    facts->parameters = parameters;
    facts->parameter_count = detects;
    return calibration_validate(&settings->receiver.goal, calibrates, checker);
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
        if (pusch_user(settings, i)->measure && settings->format.ack.bits)
            ack_mark_metrics(&pusch_user(settings, i)->ack, true, acks);
    }
    ack_choose_plotted(pusch_detects_dtx(settings), acks);
    const bool harq = settings->pusch.max_transmissions > 1;
    metrics[PUSCH_BER].plotted = metrics[PUSCH_UNDETECTED].plotted =
        metrics[PUSCH_CHANNEL_MSE].plotted = false;
    metrics[PUSCH_RESIDUAL_BLER].plotted = metrics[PUSCH_THROUGHPUT].plotted = harq;
    metrics[PUSCH_UNDETECTED].too_rare = true;
    metrics[PUSCH_THROUGHPUT].mean = (struct mean_form){1, -1};
    metrics[PUSCH_RI_ERROR].measured = settings->format.rank.bits > 0;
    metrics[PUSCH_CHANNEL_MSE].measured = settings->receiver.estimator == PUSCH_BEST;
    metrics[PUSCH_CHANNEL_MSE].mean = (struct mean_form){0, PUSCH_LARGEST_MSE};
    metrics[PUSCH_CHANNEL_MSE].burst_limit =
        1e-30; /* every trial shows its size, so none is feared */
    return anyone ||
           REFUSE(checker, "users", "every user has measure: false, so nothing is counted");
}

bool pusch_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct pusch_settings *settings = memory;
    /* In the standard, one layer has no cover unless higher layers ask for it. */
    if (settings->dmrs.config.cover_rule == COVER_STANDARD)
        settings->dmrs.config.cover_rule = COVER_NONE;
    if (!dmrs_validate(&settings->dmrs, checker) || !pusch_read_grant(settings, checker) ||
        !place_users(settings, checker) ||
        !channel_validate(&settings->channel, &settings->cell.lte, checker) ||
        !check_users(settings, checker))
        return false;
    facts->block_trials = 256;
    while (facts->block_trials > 2 * MOST_LANES &&
           facts->block_trials * settings->format.subcarriers > 3072)
        facts->block_trials /= 2;
    return check_receiver(settings, checker, facts) && choose_metrics(settings, checker, facts);
}
