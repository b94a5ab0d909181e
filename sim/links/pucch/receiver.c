/* The keys of the `receiver` section against each other, and against the channel model. */
#include "channel/leftover.h"
#include "core/units.h"
#include "sim/links/pucch/thresholds.h"

static bool check_coherent(struct receiver_section *receiver, enum pucch_format format,
                           const struct checker *checker)
{
    if (receiver->dtx == DTX_COHERENT && format != PUCCH_FORMAT_1A)
        return REFUSE(checker, "receiver.dtx", "the coherent detector is for format 1a; use %s",
                      format == PUCCH_FORMAT_1 ? "energy" : "off_axis or energy");
    if (receiver->dtx == DTX_OFF_AXIS && format == PUCCH_FORMAT_1)
        return REFUSE(checker, "receiver.dtx",
                      "the off_axis detector is for formats 1a and 1b; use energy");
    const char *given =
        isnan(receiver->ack_threshold) ? "receiver.nack_threshold" : "receiver.ack_threshold";
    if (isnan(receiver->ack_threshold))
        receiver->ack_threshold = -receiver->nack_threshold;
    if (isnan(receiver->nack_threshold))
        receiver->nack_threshold = -receiver->ack_threshold;
    return !(receiver->ack_threshold > receiver->nack_threshold) ||
           REFUSE(checker, given,
                  "receiver.ack_threshold (%g) must not lie above receiver.nack_threshold (%g): an "
                  "ACK is at -1",
                  receiver->ack_threshold, receiver->nack_threshold);
}

static void check_effects(const struct pucch_settings *settings, const struct checker *checker)
{
    const struct receiver_section *receiver = &settings->receiver;
    const bool two_tests = receiver->dtx == DTX_COHERENT || receiver->dtx == DTX_OFF_AXIS;
    const bool sets_gate = receiver->dtx != DTX_NONE && isnan(receiver->energy_threshold);
    const bool sets_any = sets_gate || (two_tests && !pucch_second_threshold_given(receiver));
    const char *fixed =
        receiver->dtx == DTX_NONE ? "with receiver.dtx: none" : "beside fixed thresholds";
    check_effect(checker, "receiver.energy_threshold", receiver->dtx != DTX_NONE, fixed);
    check_effect(checker, "receiver.dtx_to_ack", sets_any, fixed);
    check_effect(checker, "receiver.calibration", sets_any, fixed);
    check_effect(checker, "receiver.calibration_samples", pucch_calibrates(settings),
                 "where no threshold needs a calibration");
    check_effect(checker, "receiver.gate_share", two_tests && sets_gate,
                 two_tests ? fixed : "except on the coherent and off_axis detectors");
    const char *only_coherent = "without receiver.dtx: coherent";
    check_effect(checker, "receiver.ack_threshold", receiver->dtx == DTX_COHERENT, only_coherent);
    check_effect(checker, "receiver.nack_threshold", receiver->dtx == DTX_COHERENT, only_coherent);
    check_effect(checker, "receiver.off_axis_deg", receiver->dtx == DTX_OFF_AXIS,
                 "without receiver.dtx: off_axis");
}

static bool check_calibration(struct pucch_settings *settings, const struct checker *checker)
{
    struct receiver_section *receiver = &settings->receiver;
    if (receiver->calibration_samples == KEY_UNSET)
        receiver->calibration_samples = (int64_t)fmin(2000 / receiver->dtx_to_ack, 2e7);
    const double false_acks = (double)receiver->calibration_samples * receiver->dtx_to_ack;
    return !pucch_calibrates(settings) || (false_acks >= 20 && false_acks <= 1e5) ||
           REFUSE(checker,
                  check_given(checker, "receiver.calibration_samples")
                      ? "receiver.calibration_samples"
                      : "receiver.dtx_to_ack",
                  "a calibration for dtx_to_ack = %g needs receiver.calibration_samples from %.3g "
                  "to %.3g; or give the thresholds",
                  receiver->dtx_to_ack, 20 / receiver->dtx_to_ack, 1e5 / receiver->dtx_to_ack);
}

static double mean_power(const struct distribution *power_db)
{
    const double spread = power_db->spread * M_LN10 / 10;
    return db_to_power(power_db->centre) * (spread == 0 ? 1
                                            : power_db->kind == DISTRIBUTION_UNIFORM
                                                ? sinh(spread) / spread
                                                : exp(spread * spread / 2));
}

/* Summed over the users of the worst resource block. */
static double left_out_by_grid(const struct pucch_settings *settings, double prefix_s)
{
    double by_block[LTE_MOST_PRB] = {0};
    double worst = 0;
    double own = 0;
    for (uint32_t i = 0; i < settings->user_count; i++) {
        const struct pucch_user *user = &settings->users[i];
        const struct user_settings *entry = user->settings;
        if (i > 0 && user->terminal == user[-1].terminal)
            continue;
        const struct leftover_case leftover = {&settings->channel.fading,
                                               LTE_SUBCARRIER_HZ,
                                               prefix_s,
                                               settings->receiver.window_advance_us * 1e-6,
                                               LTE_RB_SUBCARRIERS,
                                               entry->timing_offset_us,
                                               entry->frequency_offset_hz};
        if (i == 0 || entry != user[-1].settings)
            own = leftover_interference(&leftover) * mean_power(&entry->power_db) *
                  (1 - entry->dtx_probability);
        double *sum =
            &by_block[pucch_block(&settings->cell.lte, &settings->pucch.config, user->n_pucch)];
        *sum += own;
        worst = fmax(worst, *sum);
    }
    return worst;
}

static bool check_window(const struct pucch_settings *settings, const struct checker *checker)
{
    const double prefix_s =
        lte_prefix_ts(settings->cell.lte.prefix, 1) / (LTE_SYMBOL_TS * LTE_SUBCARRIER_HZ);
    if (settings->receiver.window_advance_us > prefix_s * 1e6)
        return REFUSE(checker, "receiver.window_advance_us",
                      "receiver.window_advance_us cannot exceed the cyclic prefix, %.4g us",
                      floor(prefix_s * 1e8) / 100);
    if (settings->channel.model == MODEL_GRID && !isnan(checker->highest_snr_db))
        channel_warn_of_leftover(left_out_by_grid(settings, prefix_s), checker);
    return true;
}

bool pucch_validate_receiver(struct pucch_settings *settings, const struct checker *checker,
                             struct link_facts *facts)
{
    if (!check_coherent(&settings->receiver, settings->pucch.format, checker) ||
        !check_calibration(settings, checker))
        return false;
    check_effects(settings, checker);
    facts->block_trials = settings->channel.model == MODEL_GRID ? 1024 : 128;
    pucch_name_thresholds(settings->receiver.dtx, facts);
    return check_window(settings, checker);
}
