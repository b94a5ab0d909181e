/* The counting. */
#include "results/tally_lanes.h"
#include "sim/links/batch_lanes.h"
#include "sim/links/pucch/stages_lanes.h"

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
        pucch_decide(plan, pucch_read_user(plan, user, observation, plan->noise_amplitudes[point]),
                     point),
        expected);
}

/* The bias depends on the SNR, so each point has a pass of its own. */
static void run_biased(const struct pucch_plan *plan, struct pucch_workspace *work,
                       const struct link_job *job, struct batch batch, struct tally_window window)
{
    pucch_draw_users(plan, work, batch, 0);
    for (size_t i = 0; i < job->point_count; i++) {
        const vfloat weight = pucch_run_biased(plan, work, job->points[i]);
        struct pucch_observation observation;
        pucch_observe_user(plan, work, 0, work->signal, &observation);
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
    pucch_observe_user(plan, work, user, work->signal, &observation);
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
        pucch_run_batch(plan, work, batch);
        for (uint32_t user = 0; user < plan->settings->user_count; user++)
            if (plan->users[user].user->measured)
                count_user(plan, work, job, window, user, opportunities);
        for (size_t i = 0; i < job->point_count; i++)
            count(plan, job, window, i, 0, &work->events[i * ACK_METRICS], opportunities,
                  lane_splat(1.0F));
    }
}

const struct link_kernel pucch_kernel PER_ISA(pucch_kernel) = {pucch_workspace_create, run,
                                                               pucch_trace};
