/* Sets the DTX detectors' thresholds. */
#include "sim/links/pucch/thresholds.h"

#include <gsl/gsl_cdf.h>

#include "core/units.h"
#include "sim/links/pucch/plan.h"

static bool meets_leak(const struct pucch_settings *settings)
{
    return !settings->orthogonal && settings->receiver.calibration == CALIBRATION_WITH_USERS;
}

static bool sets_second(const struct receiver_section *receiver)
{
    return receiver->dtx > DTX_ENERGY && !pucch_second_threshold_given(receiver);
}

/* One correlator's energy under noise alone is exactly gamma distributed. */
static bool noise_is_exact(const struct pucch_settings *settings)
{
    return settings->receiver.estimator != ESTIMATOR_BEST && !settings->selects;
}

bool pucch_calibrates(const struct pucch_settings *settings)
{
    const struct receiver_section *receiver = &settings->receiver;
    if (receiver->dtx == DTX_NONE)
        return false;
    if (!isnan(receiver->energy_threshold))
        return sets_second(receiver);
    return !noise_is_exact(settings) ||
           (meets_leak(settings) && !pucch_second_threshold_given(receiver));
}

struct calibration {
    const struct calibration_source *source;
    const struct link_setup *setup;
    const struct pucch_plan *plan;
    struct arena *arena;
};

static bool run_pass(const struct calibration *calibration, struct calibration_tails *tails)
{
    return calibration_run(calibration->source, calibration->plan->settings->receiver.goal,
                           calibration->setup, tails, calibration->arena);
}

/* The energy that noise alone passes with that rate of false ACKs; NaN if memory ran out. */
static float noise_threshold(const struct calibration *calibration, double false_acks)
{
    const struct pucch_plan *plan = calibration->plan;
    if (noise_is_exact(plan->settings)) {
        /* A bit that passes is read as ACK half of the time; in format 1, always. */
        const double passes = false_acks * (plan->settings->alphabet == ALPHABET_ONE ? 1 : 2);
        const double correlators = plan->antennas * LTE_SLOTS * PUCCH_PARTS;
        return (float)gsl_cdf_gamma_Qinv(passes, correlators, 1 / correlators);
    }
    /* The statistic is a ratio to the noise, so one amplitude serves for all. */
    struct calibration_tails tails = {false, 1, (const float[]){1}, INFINITY};
    return run_pass(calibration, &tails)
               ? calibration_threshold(tails.first, false_acks, tails.bits, 0)
               : NAN;
}

static void set_second(enum pucch_dtx dtx, float statistic, struct pucch_thresholds *thresholds)
{
    thresholds->ack_below = dtx == DTX_COHERENT ? -statistic : 0;
    thresholds->nack_above = -thresholds->ack_below;
    thresholds->off_axis = dtx == DTX_OFF_AXIS ? statistic : 0;
}

/* Sets what the energy must reach at the least, and the gate in front of a second test. */
static bool find_gates(const struct calibration *calibration, float *least, float *gate)
{
    const struct pucch_settings *settings = calibration->plan->settings;
    const struct receiver_section *receiver = &settings->receiver;
    const double target = receiver->goal.dtx_to_ack;
    *least = *gate = (float)receiver->energy_threshold;
    if (!isnan(receiver->energy_threshold))
        return true;
    if (pucch_second_threshold_given(receiver)) {
        *least = *gate = noise_threshold(calibration, target * receiver->gate_share);
    } else if (!meets_leak(settings)) {
        *least = *gate = noise_threshold(calibration, target);
    } else {
        /* A leak that never looks like an ACK must not open the gate to noise. */
        *least = noise_is_exact(settings) ? noise_threshold(calibration, target) : 1;
        *gate = sets_second(receiver) ? noise_threshold(calibration, target * receiver->gate_share)
                                      : INFINITY;
    }
    return !isnan(*gate);
}

static bool calibrate(const struct calibration *calibration, struct pucch_thresholds *thresholds)
{
    const struct pucch_plan *plan = calibration->plan;
    const struct receiver_section *receiver = &plan->settings->receiver;
    const double target = receiver->goal.dtx_to_ack;
    float least = 0;
    struct calibration_tails tails = {meets_leak(plan->settings), plan->point_count,
                                      plan->noise_amplitudes};
    if (!find_gates(calibration, &least, &tails.gate))
        return false;
    const bool needs_pass = isnan(receiver->energy_threshold)
                                ? tails.with_users && !pucch_second_threshold_given(receiver)
                                : sets_second(receiver);
    if (needs_pass && !run_pass(calibration, &tails))
        return false;
    for (size_t point = 0; point < plan->point_count; point++) {
        thresholds[point].energy = tails.gate;
        if (!needs_pass)
            continue;
        /* Where the gate alone is strict enough, it opens until the target is met. */
        thresholds[point].energy =
            fminf(tails.gate,
                  fmaxf(least, calibration_threshold(&tails.first[point], target, tails.bits, 0)));
        set_second(receiver->dtx,
                   calibration_threshold(&tails.second[point], target, tails.bits, 0),
                   &thresholds[point]);
    }
    return true;
}

bool pucch_set_thresholds(struct pucch_plan *plan, const struct calibration_source *source,
                          const struct link_setup *setup, struct arena *arena)
{
    const struct receiver_section *receiver = &plan->settings->receiver;
    plan->thresholds = ARENA_NEW(arena, struct pucch_thresholds, plan->point_count);
    if (!plan->thresholds || receiver->dtx == DTX_NONE)
        return plan->thresholds != NULL;
    struct arena scratch = {0};
    const bool set =
        calibrate(&(struct calibration){source, setup, plan, &scratch}, plan->thresholds);
    arena_free(&scratch);
    for (size_t point = 0; pucch_second_threshold_given(receiver) && point < plan->point_count;
         point++) {
        struct pucch_thresholds *own = &plan->thresholds[point];
        if (receiver->dtx == DTX_OFF_AXIS) {
            own->off_axis = (float)sin(receiver->off_axis_deg * M_PI / 180);
        } else {
            own->ack_below = (float)receiver->ack_threshold;
            own->nack_above = (float)receiver->nack_threshold;
        }
    }
    return set;
}

void pucch_name_thresholds(enum pucch_dtx dtx, struct link_facts *facts)
{
    static const char *const coherent[] = {"energy_threshold", "ack_threshold", "nack_threshold"};
    static const char *const off_axis[] = {"energy_threshold", "off_axis_deg"};
    static const size_t counts[] = {[DTX_ENERGY] = 1, [DTX_COHERENT] = 3, [DTX_OFF_AXIS] = 2};
    facts->parameters = dtx == DTX_OFF_AXIS ? off_axis : coherent;
    facts->parameter_count = counts[dtx];
}

double pucch_threshold_value(const void *memory, size_t index, size_t point)
{
    const struct pucch_plan *plan = memory;
    const struct pucch_thresholds *own = &plan->thresholds[point];
    if (index == 0)
        return (double)own->energy;
    if (plan->settings->receiver.dtx == DTX_OFF_AXIS)
        return asin(fmin((double)own->off_axis, 1.0)) * 180 / M_PI;
    return (double)(index == 1 ? own->ack_below : own->nack_above);
}
