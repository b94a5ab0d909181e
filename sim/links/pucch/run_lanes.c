/* Running and counting. */
#include "results/tally_lanes.h"
#include "sim/links/pucch/chain_lanes.h"
#include "sim/links/trace_lanes.h"

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct pucch_plan *plan = memory;
    struct pucch_workspace *work = ARENA_NEW(arena, struct pucch_workspace, 1);
    if (!work)
        return NULL;
    const size_t per_block = plan->antennas * plan->elements;
    work->users = ARENA_NEW(arena, struct user_draw, plan->settings->user_count);
    work->gains = ARENA_NEW(arena, vcomplex, fading_gain_count(&plan->fading));
    work->signal = ARENA_NEW(arena, vcomplex, plan->block_count * per_block);
    work->noise = ARENA_NEW(arena, vcomplex, plan->block_count * per_block);
    work->signal_banks =
        ARENA_NEW(arena, struct pucch_bank, (size_t)plan->block_count * plan->antennas);
    work->noise_banks =
        ARENA_NEW(arena, struct pucch_bank, (size_t)plan->block_count * plan->antennas);
    work->expected = ARENA_NEW(arena, vcomplex, per_block);
    work->events = ARENA_NEW(arena, vuint, plan->point_count * PUCCH_METRICS);
    return arena->failed ? NULL : work;
}

LANE_INLINE vuint count_two_bits(vuint bits)
{
    return bits - (bits >> 1);
}

static void count_user(const struct pucch_plan *plan, struct pucch_workspace *work,
                       const struct link_job *job, uint32_t user, vuint *opportunities)
{
    const struct user_draw *draw = &work->users[user];
    const uint32_t all_bits = (1U << pucch_bits(plan->settings->pucch.format)) - 1;
    const vuint acks = draw->bits & ~(vuint)draw->silent;
    const vuint nacks = ~draw->bits & ~(vuint)draw->silent & all_bits;
    const vuint silences = (vuint)draw->silent & all_bits;
    opportunities[METRIC_ACK_TO_NACK] += count_two_bits(acks);
    opportunities[METRIC_NACK_TO_ACK] += count_two_bits(nacks);
    opportunities[METRIC_ACK_MISSED] += count_two_bits(acks);
    opportunities[METRIC_DTX_TO_ACK] += count_two_bits(silences);
    opportunities[METRIC_DTX_MISSED] += count_two_bits(silences);

    struct pucch_statistics statistics;
    chain_observe(plan, work, user, &statistics);
    for (size_t i = 0; i < job->point_count; i++) {
        const struct pucch_decision decision = chain_decide(plan, &statistics, job->points[i]);
        const vuint heard_acks = decision.bits & (vuint)decision.present;
        const vuint heard_nacks = ~decision.bits & (vuint)decision.present;
        vuint *events = &work->events[i * PUCCH_METRICS];
        events[METRIC_ACK_TO_NACK] += count_two_bits(acks & heard_nacks);
        events[METRIC_NACK_TO_ACK] += count_two_bits(nacks & heard_acks);
        events[METRIC_ACK_MISSED] += count_two_bits(acks & ~heard_acks);
        events[METRIC_DTX_TO_ACK] += count_two_bits(silences & heard_acks);
        events[METRIC_DTX_MISSED] += count_two_bits(silences & (vuint)decision.present);
    }
}

static void receive_and_count(const struct pucch_plan *plan, struct pucch_workspace *work,
                              const struct link_job *job)
{
    vuint opportunities[PUCCH_METRICS] = {0};
    memset(work->events, 0, job->point_count * PUCCH_METRICS * sizeof *work->events);
    for (uint32_t user = 0; user < plan->settings->user_count; user++)
        if (plan->users[user].settings->measure)
            count_user(plan, work, job, user, opportunities);

    const struct tally_window window =
        tally_window_of(work->batch.first_trial, job->first, job->end);
    for (size_t m = 0; m < PUCCH_METRICS; m++)
        for (size_t i = 0; plan->settings->metrics[m].measured && i < job->point_count; i++)
            tally_count(&job->tallies[i * PUCCH_METRICS + m], window,
                        lane_to_float((vint)work->events[i * PUCCH_METRICS + m]),
                        lane_to_float((vint)opportunities[m]));
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct pucch_plan *plan = memory;
    for (struct batch batch = batch_holding(plan->seed, job->first); batch.first_trial < job->end;
         batch.first_trial += LANES) {
        chain_draw(plan, workspace, batch);
        chain_air(plan, workspace);
        chain_front_end(plan, workspace);
        receive_and_count(plan, workspace, job);
    }
}

extern const struct link_kernel pucch_kernel PER_ISA(pucch_kernel);
const struct link_kernel pucch_kernel = {create_workspace, run, pucch_trace};
