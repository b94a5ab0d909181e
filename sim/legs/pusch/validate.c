/* Checks the keys against each other. */
#include "core/units.h"
#include "sim/legs/pusch/settings.h"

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
    const struct receiver *receiver = settings->receiver.choice.chosen;
    const struct pusch_stages *stages = receiver->stages;
    if (stages && stages->frequency_range_hz > 0 && user->measure &&
        fmax(distribution_quantile(offset, 0.999), -distribution_quantile(offset, 0.001)) >=
            stages->frequency_range_hz)
        check_warn(checker, check_path(checker, "users", index, "frequency_offset_hz"),
                   "the estimator %s follows a frequency offset only within %g Hz",
                   receiver->part.name, stages->frequency_range_hz);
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
    const struct pusch_detector *detector = settings->detector;
    const double ceiling =
        detector->ceiling ? detector->ceiling(format, (uint32_t)user->rank) : (double)INFINITY;
    const double alike =
        ldexp(1, -(int)MIN(format->ack.symbols * format->symbol_bits * (uint32_t)user->rank, 64));
    if (ceiling < pusch_fixed_threshold(settings))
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
                   detector->threshold ? "exceed receiver.dtx_to_ack at a high SNR"
                                       : "miss ACKs at any SNR");
}

static bool check_receiver(struct pusch_settings *settings, const struct checker *checker)
{
    const bool detects = pusch_detects_dtx(settings);
    const bool calibrates = isnan(pusch_fixed_threshold(settings));
    check_effect(checker, "receiver.dtx_threshold", detects,
                 "without pusch.ack_bits and a DTX detector");
    check_effect(checker, "receiver.dtx_to_ack", detects && isnan(settings->receiver.dtx_threshold),
                 "where no threshold needs to be set");
    if (!receiver_is_told(settings->receiver.choice.chosen, "channel") &&
        settings->channel.fading.kind == FADING_PER_SYMBOL)
        check_warn(checker, "channel.profile",
                   "on iid the reference symbols say nothing of the data's channel; use "
                   "receiver.estimator: ideal");
    for (size_t i = 0; i < settings->users.count; i++) {
        warn_of_surprises(settings, i, checker);
        warn_of_short_ack(settings, pusch_user(settings, i), checker);
    }
    return calibration_validate(&settings->receiver.goal, calibrates, checker);
}

bool pusch_validate(struct pusch_settings *settings, const struct checker *checker)
{
    settings->detector = part_at(pusch_detectors, settings->receiver.dtx, ISA_BASELINE);
    return dmrs_validate(&settings->dmrs, checker) && pusch_read_grant(settings, checker) &&
           pusch_read_users(settings, checker) &&
           channel_validate(&settings->channel, &settings->cell.lte, checker) &&
           check_paths(settings, checker) &&
           receiver_choose(&settings->receiver.choice, pusch_receivers, &pusch_cut_baseline,
                           checker) &&
           check_receiver(settings, checker);
}
