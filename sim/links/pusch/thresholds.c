/* The DTX detector's threshold: given, from a formula, or from a calibration. */
#include "core/units.h"
#include "phy/lte/pusch_cfar.h"
#include "sim/links/pusch/plan.h"

/* Under this, data are so much likelier than an ACK that no target justifies taking it for one. */
static const float lowest_threshold = -20;

/* False ACKs gather in deep fades, so a calibration must see many channels. */
static const double least_calibration_share = 0.02;

/* Gives the samples of one trial. Only a user's true ACK rows meet the ACKs of those it shares
 * with. */
static double plan_samples(struct pusch_plan *plan)
{
    const struct pusch_settings *settings = plan->settings;
    double most_silent = 0;
    plan->stretches =
        settings->band_count < settings->users.count ? 1 : (uint32_t)(1 / least_calibration_share);
    for (size_t i = 0; i < settings->users.count; i++) {
        plan->stretches = MIN(plan->stretches, plan->format->subcarriers /
                                                   pusch_ack_rows(plan->users[i].formats->of));
        if (pusch_user(settings, i)->measure)
            most_silent = fmax(most_silent, pusch_user(settings, i)->ack.dtx_probability);
    }
    double weights = 0;
    for (size_t i = 0; i < settings->users.count; i++) {
        const struct pusch_user *user = pusch_user(settings, i);
        if (user->measure)
            plan->users[i].calibration_weight =
                most_silent > 0 ? user->ack.dtx_probability / most_silent : 1;
        weights += plan->users[i].calibration_weight;
    }
    return weights * plan->stretches;
}

double pusch_fixed_threshold(const struct pusch_settings *settings)
{
    const struct pusch_receiver *receiver = &settings->receiver;
    if (!pusch_detects_dtx(settings))
        return -(double)INFINITY;
    return receiver->dtx == PUSCH_DTX_CFAR && isnan(receiver->dtx_threshold)
               ? pusch_cfar_threshold(pusch_first_format(settings)->ack.bits,
                                      receiver->goal.dtx_to_ack)
               : receiver->dtx_threshold;
}

bool pusch_set_thresholds(struct pusch_plan *plan, const struct plan_setup *setup)
{
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(pusch_calibrator);
    const struct pusch_receiver *receiver = &plan->settings->receiver;
    const double fixed = pusch_fixed_threshold(plan->settings);
    for (size_t point = 0; point < plan->point_count; point++)
        plan->dtx_thresholds[point] = (float)fixed;
    if (!isnan(fixed))
        return true;

    const struct calibration_source source = {calibrators[setup->isa], plan, plan_samples(plan),
                                              plan->format->ack.bits};
    struct arena scratch = {0};
    struct calibration_tails tails = {true, plan->point_count, plan->noise_amplitudes};
    const bool ran = calibration_run(&source, receiver->goal, setup, &tails, &scratch);
    for (size_t point = 0; ran && point < plan->point_count; point++)
        plan->dtx_thresholds[point] = fmaxf(
            lowest_threshold, calibration_threshold(&tails.first[point], receiver->goal.dtx_to_ack,
                                                    tails.bits, lowest_threshold));
    arena_free(&scratch);
    return ran;
}

double pusch_threshold_value(const void *plan, size_t index, size_t point)
{
    (void)index;
    return (double)((const struct pusch_plan *)plan)->dtx_thresholds[point];
}
