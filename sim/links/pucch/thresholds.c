#include "sim/links/pucch/thresholds.h"

#include <gsl/gsl_cdf.h>
#include <omp.h>

#include "core/units.h"
#include "sim/links/pucch/plan.h"

/* Far beyond any trial that a run reaches. */
static const uint64_t first_calibration_trial = (uint64_t)1 << 62;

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

static struct largest *new_tails(size_t points, size_t capacity, struct arena *arena)
{
    struct largest *tails = ARENA_NEW(arena, struct largest, points);
    for (size_t point = 0; tails && point < points; point++)
        tails[point] = (struct largest){0, capacity, ARENA_NEW(arena, float, capacity)};
    return tails;
}

static void merge_tails(struct calibration_tails *sum, const struct calibration_tails *more)
{
    for (size_t point = 0; point < sum->point_count; point++) {
        for (size_t i = 0; i < more->energy[point].count; i++)
            largest_add(&sum->energy[point], more->energy[point].heap[i]);
        for (size_t i = 0; i < more->second[point].count; i++)
            largest_add(&sum->second[point], more->second[point].heap[i]);
    }
    sum->bits += more->bits;
}

/* Fills in the tails. The largest values of a set do not depend on who saw which. */
static bool run_pass(const struct calibration *calibration, struct calibration_tails *tails)
{
    const struct calibration_source *source = calibration->source;
    const struct receiver_section *receiver = &calibration->plan->settings->receiver;
    const struct link_setup *setup = calibration->setup;
    const double samples = (double)receiver->calibration_samples;
    const int64_t batches = (int64_t)ceil(samples / source->samples_per_trial / MOST_LANES);
    const size_t capacity = (size_t)(1.5 * receiver->dtx_to_ack * source->bits_per_sample *
                                     (double)batches * MOST_LANES * source->samples_per_trial) +
                            2;
    struct arena *arena = calibration->arena;
    struct calibration_tails *own =
        ARENA_NEW(arena, struct calibration_tails, (size_t)setup->threads);
    void **workspaces = ARENA_NEW(arena, void *, (size_t)setup->threads);
    for (int32_t thread = 0; own && workspaces && thread < setup->threads; thread++) {
        own[thread] = *tails;
        own[thread].energy = new_tails(tails->point_count, capacity, arena);
        own[thread].second = new_tails(tails->point_count, capacity, arena);
        workspaces[thread] = source->calibrator->create_workspace(source->owner, arena);
    }
    if (!own || !workspaces || arena->failed)
        return false;
#pragma omp parallel num_threads(setup->threads)
    {
        const int thread = omp_get_thread_num();
        for (int64_t batch = thread; batch < batches && !link_interrupted(setup);
             batch += omp_get_num_threads())
            source->calibrator->sample(source->owner, workspaces[thread],
                                       first_calibration_trial + (uint64_t)batch * MOST_LANES,
                                       &own[thread]);
    }
    *tails = own[0];
    for (int32_t thread = 1; thread < setup->threads; thread++)
        merge_tails(tails, &own[thread]);
    return true;
}

/* What that share of the bits reached; 0 if fewer were read as ACK at all. */
static float reached_by(struct largest *tail, double share, uint64_t bits)
{
    const size_t rank = MIN((size_t)fmax(1.0, round(share * (double)bits)), tail->capacity);
    const float value = largest_at_rank(tail, rank);
    return isnan(value) ? 0 : value;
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
    return run_pass(calibration, &tails) ? reached_by(tails.energy, false_acks, tails.bits) : NAN;
}

static void set_second(enum pucch_dtx dtx, float statistic, struct pucch_thresholds *thresholds)
{
    thresholds->ack_below = dtx == DTX_COHERENT ? -statistic : 0;
    thresholds->nack_above = -thresholds->ack_below;
    thresholds->off_axis = dtx == DTX_OFF_AXIS ? statistic : 0;
}

static bool calibrate(const struct calibration *calibration, struct pucch_thresholds *thresholds)
{
    const struct pucch_plan *plan = calibration->plan;
    const struct receiver_section *receiver = &plan->settings->receiver;
    const bool sets_gate = isnan(receiver->energy_threshold);
    const bool leak = meets_leak(plan->settings);
    const bool gate_is_shared =
        pucch_second_threshold_given(receiver) || (sets_second(receiver) && leak);
    const bool needs_pass =
        sets_gate ? leak && !pucch_second_threshold_given(receiver) : sets_second(receiver);

    float gate = sets_gate ? INFINITY : (float)receiver->energy_threshold;
    if (sets_gate && (gate_is_shared || !leak))
        gate = noise_threshold(calibration,
                               receiver->dtx_to_ack * (gate_is_shared ? receiver->gate_share : 1));
    struct calibration_tails tails = {leak, plan->point_count, plan->noise_amplitudes, gate};
    if (isnan(gate) || (needs_pass && !run_pass(calibration, &tails)))
        return false;
    for (size_t point = 0; point < plan->point_count; point++) {
        thresholds[point].energy = gate;
        if (!needs_pass)
            continue;
        /* Where the gate alone is strict enough, it opens until the target is met. */
        if (sets_gate)
            thresholds[point].energy =
                fminf(gate, reached_by(&tails.energy[point], receiver->dtx_to_ack, tails.bits));
        set_second(receiver->dtx,
                   reached_by(&tails.second[point], receiver->dtx_to_ack, tails.bits),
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
