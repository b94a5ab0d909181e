/* The keys of the `receiver` section against each other, and against the channel model. */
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
    check_default(checker, "receiver.nack_threshold",
                  receiver->nack_threshold == -receiver->ack_threshold);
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
    check_effect(checker, "receiver.gate_share", two_tests && sets_gate,
                 two_tests ? fixed : "except on the coherent and off_axis detectors");
    const char *only_coherent = "without receiver.dtx: coherent";
    check_effect(checker, "receiver.ack_threshold", receiver->dtx == DTX_COHERENT, only_coherent);
    check_effect(checker, "receiver.nack_threshold", receiver->dtx == DTX_COHERENT, only_coherent);
    check_effect(checker, "receiver.off_axis_deg", receiver->dtx == DTX_OFF_AXIS,
                 "without receiver.dtx: off_axis");
}

/* Summed over the users of the worst resource block. */
static double left_out_by_grid(const struct pucch_settings *settings,
                               const struct path_receiver *receiver)
{
    double by_block[LTE_MOST_PRB] = {0};
    double worst = 0;
    double own = 0;
    for (uint32_t i = 0; i < settings->user_count; i++) {
        const struct pucch_user *user = &settings->users[i];
        const struct user_settings *entry = user->settings;
        if (i > 0 && user->terminal == user[-1].terminal)
            continue;
        if (i == 0 || entry != user[-1].settings)
            own = path_leftover(&entry->path, receiver, LTE_RB_SUBCARRIERS) *
                  (1 - entry->ack.dtx_probability);
        double *sum =
            &by_block[pucch_block(&settings->cell.lte, &settings->pucch.config, user->n_pucch)];
        *sum += own;
        worst = fmax(worst, *sum);
    }
    return worst;
}

bool pucch_read_receiver(struct pucch_settings *settings, const struct checker *checker,
                         struct link_facts *facts)
{
    if (!check_coherent(&settings->receiver, settings->pucch.format, checker) ||
        !calibration_validate(&settings->receiver.goal, pucch_calibrates(settings), checker))
        return false;
    check_effects(settings, checker);
    facts->block_trials = settings->channel.model == MODEL_GRID ? 1024 : 128;
    pucch_name_thresholds(settings->receiver.dtx, facts);
    const struct path_receiver receiver = {&settings->channel, settings->cell.lte.prefix,
                                           settings->receiver.window_advance_us};
    return path_receiver_validate(&receiver, left_out_by_grid(settings, &receiver), checker);
}
