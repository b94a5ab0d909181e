/* Counting: the errors of a run, and the false alarms of a calibration. */
#include "results/tally_lanes.h"
#include "sim/links/batch_lanes.h"
#include "sim/links/pucch/stages_lanes.h"

static void *create_workspace(const void *plan, struct arena *arena)
{
    return chain_workspace(plan, false, arena);
}

/* For one set of ACK_METRICS metrics: the pooled ones, or a user's. */
static void count(const struct pucch_plan *plan, const struct link_job *job,
                  struct tally_window window, size_t position, size_t set, const vuint *events,
                  const vuint *opportunities, vfloat weight)
{
    for (size_t m = 0, metric = set * ACK_METRICS; m < ACK_METRICS; m++, metric++)
        if (plan->settings->metrics[metric].measured)
            tally_count(&job->tallies[position * plan->settings->metric_count + metric], window,
                        lane_to_float((vint)events[m]) * weight,
                        lane_to_float((vint)opportunities[m]));
}

LANE_INLINE struct ack_counts judge(const struct pucch_plan *plan,
                                    const struct pucch_workspace *work, uint32_t user,
                                    const struct pucch_observation *observation, uint32_t point)
{
    const struct user_draw *draw = &work->users[user];
    const vuint expected =
        (vuint)draw->assigned & ((1U << pucch_bits(plan->settings->pucch.format)) - 1);
    return ack_count(
        (struct ack_message){draw->bits, draw->sending},
        chain_decide(plan, chain_read(plan, user, observation, plan->noise_amplitudes[point]),
                     point),
        expected);
}

/* The bias depends on the SNR, so each point has a pass of its own. */
static void run_biased(const struct pucch_plan *plan, struct pucch_workspace *work,
                       const struct link_job *job, struct batch batch, struct tally_window window)
{
    chain_draw(plan, work, batch, 0);
    for (size_t i = 0; i < job->point_count; i++) {
        const vfloat weight = chain_run_biased(plan, work, job->points[i]);
        struct pucch_observation observation;
        chain_observe(plan, work, 0, work->signal, &observation);
        const struct ack_counts counts = judge(plan, work, 0, &observation, job->points[i]);
        for (size_t set = 0; set < plan->settings->metric_count / ACK_METRICS; set++)
            count(plan, job, window, i, set, counts.events, counts.opportunities, weight);
    }
}

static void count_user(const struct pucch_plan *plan, struct pucch_workspace *work,
                       const struct link_job *job, struct tally_window window, uint32_t user,
                       vuint *pooled)
{
    struct pucch_observation observation;
    chain_observe(plan, work, user, work->signal, &observation);
    for (size_t i = 0; i < job->point_count; i++) {
        const struct ack_counts counts = judge(plan, work, user, &observation, job->points[i]);
#pragma GCC unroll 5
        for (size_t m = 0; m < ACK_METRICS; m++) {
            work->events[i * ACK_METRICS + m] += counts.events[m];
            if (i == 0)
                pooled[m] += counts.opportunities[m];
        }
        if (plan->settings->pucch.per_user_metrics)
            count(plan, job, window, i, 1 + user, counts.events, counts.opportunities,
                  lane_splat(1.0F));
    }
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct pucch_plan *plan = memory;
    struct pucch_workspace *work = workspace;
    for (struct batch batch = batch_holding(plan->seed, job->first); batch.first_trial < job->end;
         batch.first_trial += LANES) {
        const struct tally_window window = tally_window_of(batch.first_trial, job->first, job->end);
        if (plan->settings->importance) {
            run_biased(plan, work, job, batch, window);
            continue;
        }
        vuint opportunities[ACK_METRICS] = {0};
        memset(work->events, 0, job->point_count * ACK_METRICS * sizeof *work->events);
        chain_run(plan, work, batch);
        for (uint32_t user = 0; user < plan->settings->user_count; user++)
            if (plan->users[user].user->measured)
                count_user(plan, work, job, window, user, opportunities);
        for (size_t i = 0; i < job->point_count; i++)
            count(plan, job, window, i, 0, &work->events[i * ACK_METRICS], opportunities,
                  lane_splat(1.0F));
    }
}

/* What the user's receiver would read if it were silent. The channel is linear, so the user's own
 * signal is taken out again, and every user of a trial gives a sample. */
static void sample_user(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                        struct calibration_tails *tails)
{
    const struct user_plan *own = &plan->users[user];
    vuint words[4];
    random_words(stream_of(work->batch, DRAW_PAYLOAD, own->user->terminal), 0, words);
    const vmask sampled =
        work->users[user].assigned & random_chance(words[3], own->calibration_weight);
    if (tails->with_users) {
        const size_t per_block = plan->antennas * plan->elements;
        chain_arrive(plan, work, user, user + 1, work->spare);
        for (size_t i = own->block * per_block; i < (own->block + 1) * per_block; i++)
            work->spare[i] = vc_sub(work->signal[i], work->spare[i]);
        chain_front_end(plan, work, own->block, work->spare);
    }
    struct pucch_observation observation;
    chain_observe(plan, work, user, work->spare, &observation);
    for (size_t point = 0; point < tails->point_count; point++) {
        const struct pucch_reading reading =
            chain_read(plan, user, &observation, tails->noise_amplitudes[point]);
        const vuint acks =
            count_two_bits(pucch_nearest_bits(plan->settings->pucch.format, reading.q)) &
            (vuint)sampled;
        add_to_tail(&tails->first[point], reading.energy, acks);
        add_to_tail(&tails->second[point], chain_second_statistic(plan->settings, reading.q),
                    acks & (vuint)(reading.energy >= tails->gate));
    }
    for (uint32_t lane = 0; lane < LANES; lane++)
        tails->bits += sampled[lane] ? pucch_bits(plan->settings->pucch.format) : 0;
}

static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct pucch_plan *plan = memory;
    struct pucch_workspace *work = workspace;
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS; trial += LANES) {
        chain_draw(plan, work, (struct batch){plan->seed, trial}, 0);
        chain_noise(plan, work);
        if (tails->with_users)
            chain_arrive(plan, work, 0, plan->emission_count, work->signal);
        /* Without users, work->spare keeps the zeros that it started with. */
        for (uint32_t block = 0; !tails->with_users && block < plan->block_count; block++)
            chain_front_end(plan, work, block, work->spare);
        for (uint32_t user = 0; user < plan->settings->user_count; user++)
            if (plan->users[user].calibration_weight > 0)
                sample_user(plan, work, user, tails);
    }
}

const struct link_kernel pucch_kernel PER_ISA(pucch_kernel) = {create_workspace, run, pucch_trace};

const struct calibrator pucch_calibrator PER_ISA(pucch_calibrator) = {create_workspace, sample};
