/* Sets the DTX detector's thresholds. docs/pucch.md has the rules. */
#include <gsl/gsl_cdf.h>

#include "core/units.h"
#include "sim/legs/pucch/plan.h"

static bool meets_interference(const struct pucch_settings *settings)
{
    return !settings->orthogonal && settings->receiver.calibration == CALIBRATION_WITH_USERS;
}

static bool second_is_given(const struct pucch_settings *settings)
{
    return !isnan(settings->given[1]);
}

/* One correlator's energy under noise alone is exactly gamma distributed. */
static bool noise_is_exact(const struct pucch_settings *settings)
{
    return settings->receiver.choice.chosen->exact_threshold && !settings->selects;
}

/* Whether the thresholds come from trials at each point, beyond those that set the gate. */
static bool needs_last_pass(const struct pucch_settings *settings)
{
    return !second_is_given(settings) &&
           (isnan(settings->given[0]) ? meets_interference(settings)
                                      : settings->detector->statistic != NULL);
}

bool pucch_calibrates(const struct pucch_settings *settings)
{
    return settings->detector->threshold_count > 0 &&
           (needs_last_pass(settings) || (isnan(settings->given[0]) && !noise_is_exact(settings)));
}

struct calibration {
    struct calibration_source source;
    struct pucch_plan *plan;
    struct arena *arena;
};

static bool run_pass(const struct calibration *calibration, struct calibration_tails *tails)
{
    return calibration_run(&calibration->source, calibration->plan->settings->receiver.goal,
                           calibration->plan->setup, tails, calibration->arena);
}

static float exact_threshold(const struct pucch_plan *plan, double false_acks)
{
    /* A bit that passes is read as ACK half of the time; in format 1, always. */
    const double passes = false_acks * (plan->settings->alphabet == ALPHABET_ONE ? 1 : 2);
    const double correlators = plan->allocation.antennas * LTE_SLOTS * PUCCH_PARTS;
    return (float)gsl_cdf_gamma_Qinv(passes, correlators, 1 / correlators);
}

/* Sets gates[point] to the energy that noise alone passes with that rate of false ACKs. */
static bool gate_noise(const struct calibration *calibration, double false_acks, float *gates)
{
    const struct pucch_plan *plan = calibration->plan;
    const bool exact = noise_is_exact(plan->settings);
    const bool one_serves_all = plan->settings->receiver.choice.chosen->statistic_is_noise_ratio;
    struct calibration_tails tails = {
        .point_count = one_serves_all ? 1 : plan->setup->point_count,
        .noise_amplitudes = one_serves_all ? (const float[]){1} : plan->setup->noise_amplitudes};
    if (!exact && !run_pass(calibration, &tails))
        return false;
    for (size_t point = 0; point < plan->setup->point_count; point++)
        gates[point] = tails.is_futile              ? -INFINITY
                       : point >= tails.point_count ? gates[0]
                       : exact                      ? exact_threshold(plan, false_acks)
                               : calibration_threshold(&tails.first[point], false_acks, tails.bits,
                                                       one_serves_all ? 0 : -INFINITY);
    return true;
}

/* The energy threshold, or the most that it may become where a last pass follows. */
static bool find_gates(const struct calibration *calibration, float *gates)
{
    const struct pucch_settings *settings = calibration->plan->settings;
    const double target = settings->receiver.goal.dtx_to_ack;
    const bool shares = second_is_given(settings) ||
                        (meets_interference(settings) && settings->detector->statistic);
    if (isnan(settings->given[0]) && (shares || !meets_interference(settings)))
        return gate_noise(calibration, shares ? target * settings->receiver.gate_share : target,
                          gates);
    for (size_t point = 0; point < calibration->plan->setup->point_count; point++)
        gates[point] = isnan(settings->given[0]) ? INFINITY : (float)settings->given[0];
    return true;
}

/* Interference that never looks like an ACK must not lower the threshold into the noise. */
static float lowest_gate(const struct pucch_plan *plan)
{
    const struct pucch_settings *settings = plan->settings;
    if (!isnan(settings->given[0]))
        return (float)settings->given[0];
    if (noise_is_exact(settings))
        return exact_threshold(plan, settings->receiver.goal.dtx_to_ack);
    return settings->receiver.choice.chosen->statistic_is_noise_ratio ? 1 : -INFINITY;
}

static float on_statistic_scale(const struct pucch_detector *detector, double given)
{
    return (float)(detector->in_degrees ? sin(given * M_PI / 180) : given);
}

static bool calibrate(const struct calibration *calibration)
{
    const struct pucch_plan *plan = calibration->plan;
    const struct pucch_settings *settings = plan->settings;
    const double target = settings->receiver.goal.dtx_to_ack;
    float *gates = ARENA_NEW(calibration->arena, float, plan->setup->point_count);
    struct calibration_tails tails = {meets_interference(settings), plan->setup->point_count,
                                      plan->setup->noise_amplitudes, gates};
    if (!gates || !find_gates(calibration, gates) ||
        (needs_last_pass(settings) && !run_pass(calibration, &tails)))
        return false;
    const float lowest = lowest_gate(plan);
    for (size_t point = 0; point < plan->setup->point_count; point++) {
        struct pucch_thresholds *own = &plan->thresholds[point];
        own->energy = gates[point];
        if (second_is_given(settings)) {
            own->lower = on_statistic_scale(plan->detector, settings->given[1]);
            own->upper = on_statistic_scale(plan->detector,
                                            settings->given[plan->detector->threshold_count - 1]);
        } else if (tails.is_futile) {
            own->energy = -INFINITY;
        } else if (needs_last_pass(settings)) {
            /* Where the gate alone is strict enough, it opens until the target is met. */
            const float alone =
                calibration_threshold(&tails.first[point], target, tails.bits, lowest);
            own->energy = fminf(gates[point], fmaxf(lowest, alone));
            own->upper = calibration_threshold(&tails.second[point], target, tails.bits, 0);
            own->lower = -own->upper;
        }
    }
    return true;
}

bool pucch_set_thresholds(struct pucch_plan *plan, const struct calibration_source *source,
                          struct arena *arena)
{
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(pucch_calibrator);
    for (size_t point = 0; point < plan->setup->point_count; point++)
        plan->thresholds[point].energy = -INFINITY;
    if (plan->detector->threshold_count == 0 || arena->counting)
        return true;
    struct calibration_source each_user = {calibrators[plan->setup->isa], plan, 0,
                                           pucch_bits(plan->settings->pucch.format)};
    for (uint32_t user = 0; user < plan->settings->user_count; user++)
        each_user.samples_per_trial += plan->users[user].calibration_weight;
    struct arena scratch = {0};
    const bool set = calibrate(&(struct calibration){source ? *source : each_user, plan, &scratch});
    arena_free(&scratch);
    return set;
}

double pucch_threshold_value(const struct pucch_plan *plan, size_t index, size_t point)
{
    const struct pucch_thresholds *own = &plan->thresholds[point];
    if (index == 0)
        return (double)own->energy;
    const double value =
        (double)(index + 1 == plan->detector->threshold_count ? own->upper : own->lower);
    return plan->detector->in_degrees ? asin(fmin(value, 1.0)) * 180 / M_PI : value;
}
