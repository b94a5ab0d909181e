/* The DTX detector's threshold: given, from a formula, or from a calibration. */
#include "core/units.h"
#include "sim/legs/pusch/plan.h"

/* False ACKs gather in deep fades, so a calibration must see many channels. */
static const double least_calibration_share = 0.02;

/* Gives the samples of one trial. Only a user's true ACK rows meet the ACKs of those it shares
 * with, and a receiver in plain C reads no other rows. */
static double plan_samples(struct pusch_plan *plan)
{
    const struct pusch_settings *settings = plan->settings;
    double most_silent = 0;
    plan->stretches = settings->band_count < settings->users.count || !plan->stages
                          ? 1
                          : (uint32_t)(1 / least_calibration_share);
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
    const struct pusch_receiver_section *receiver = &settings->receiver;
    if (!pusch_detects_dtx(settings))
        return -(double)INFINITY;
    return settings->detector->threshold && isnan(receiver->dtx_threshold)
               ? settings->detector->threshold(pusch_first_format(settings)->ack.bits,
                                               receiver->goal.dtx_to_ack)
               : receiver->dtx_threshold;
}

/* The first tail has the detector's statistic, or else the second has the receiver's `presence`. */
static float read_threshold(const struct pusch_plan *plan, const struct calibration_tails *tails,
                            size_t point)
{
    const double target = plan->settings->receiver.goal.dtx_to_ack;
    const float lowest = plan->detector->lowest_threshold;
    return tails->first[point].count > 0
               ? fmaxf(lowest,
                       calibration_threshold(&tails->first[point], target, tails->bits, lowest))
               : calibration_threshold(&tails->second[point], target, tails->bits, -INFINITY);
}

bool pusch_set_thresholds(struct pusch_plan *plan)
{
    const struct plan_setup *setup = plan->setup;
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(pusch_calibrator);
    const struct pusch_receiver_section *receiver = &plan->settings->receiver;
    const double fixed = pusch_fixed_threshold(plan->settings);
    for (size_t point = 0; point < setup->point_count; point++)
        plan->dtx_thresholds[point] = (float)fixed;
    if (!isnan(fixed))
        return true;

    const struct calibration_source source = {calibrators[setup->isa], plan, plan_samples(plan),
                                              plan->format->ack.bits};
    struct arena scratch = {0};
    struct calibration_tails tails = {true, setup->point_count, setup->noise_amplitudes};
    const bool ran = calibration_run(&source, receiver->goal, setup, &tails, &scratch);
    for (size_t point = 0; ran && point < setup->point_count; point++)
        plan->dtx_thresholds[point] = read_threshold(plan, &tails, point);
    arena_free(&scratch);
    return ran;
}
