/* A step: send the users' bits, receive them, and count. */
#include "sim/legs/pucch/leg_lanes.h"
#include "sim/legs/trace_lanes.h"
#include "sim/links/ack_metrics_lanes.h"
#include "sim/links/pucch/link.h"

/* Of the step's points first .. first + count - 1. */
static void receive_and_count(const struct pucch_plan *plan, struct pucch_workspace *work,
                              const struct step *step, const struct pucch_message *messages,
                              size_t first, size_t count, vfloat weight)
{
    const uint32_t all_bits = (1U << pucch_bits(plan->settings->pucch.format)) - 1;
    const struct pucch_reading *readings =
        pucch_receive(plan, work, &step->noise_amplitudes[first], count);
    for (uint32_t user = 0; user < plan->settings->measured_end; user++) {
        if (!plan->settings->users[user].measured)
            continue;
        const struct ack_message sent = {messages[user].bits, messages[user].sending};
        const vuint expected = (vuint)messages[user].assigned & all_bits;
        for (size_t i = 0; i < count; i++)
            count_acks(step_counts(step, 0, first + i, user), sent,
                       pucch_decide(plan, &readings[user * count + i], step->points[first + i]),
                       expected, weight);
    }
}

static void run_step(const void *memory, void *work, const struct step *step)
{
    const struct pucch_plan *plan = memory;
    const struct pucch_message *messages = pucch_open(plan, work, step->first, 0);
    if (!plan->settings->importance) {
        pucch_send(plan, work);
        receive_and_count(plan, work, step, messages, 0, step->point_count, lane_splat(1.0F));
        return;
    }
    /* The bias depends on the SNR, so each point has a pass of its own. */
    for (size_t i = 0; i < step->point_count; i++)
        receive_and_count(plan, work, step, messages, i, 1,
                          pucch_send_biased(plan, work, step->points[i]));
}

static const struct pucch_message *send_trial(const struct pucch_plan *plan,
                                              struct pucch_workspace *work, uint64_t trial)
{
    const struct pucch_message *messages =
        pucch_open(plan, work, batch_holding(plan->setup->seed, trial), 0);
    pucch_send(plan, work);
    return messages;
}

static struct cut_view arrive(const void *plan, void *work, uint64_t trial)
{
    send_trial(plan, work, trial);
    return pucch_antennas(plan, work);
}

static void trace_trial(const void *memory, void *work, struct trace *trace)
{
    const struct pucch_plan *plan = memory;
    const uint32_t lane = (uint32_t)(trace->trial % LANES);
    const uint32_t bits = pucch_bits(plan->settings->pucch.format);
    const struct pucch_message *messages = send_trial(plan, work, trace->trial);
    const struct pucch_reading *readings =
        pucch_receive(plan, work, plan->setup->noise_amplitudes, 1);
    struct value *users = value_add(trace->stages, "users", VALUE_LIST);
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        struct value *out = value_add(users, NULL, VALUE_MAP);
        pucch_trace_user(plan, work, user, trace->trial, out);
        trace_label(out, "ack", messages[user].bits[lane], messages[user].sending[lane] ? bits : 0);
        if (!plan->settings->users[user].measured)
            continue;
        const struct ack_message decision = pucch_decide(plan, &readings[user], 0);
        pucch_trace_reading(&readings[user], trace->trial, out);
        value_add_bool(out, "decided_dtx", !decision.present[lane]);
        trace_label(out, "decided_ack", decision.bits[lane], decision.present[lane] ? bits : 0);
    }
    pucch_trace_antennas(plan, work, trace);
}

static void chart(const void *plan, void *work, struct trace *trace)
{
    pucch_draw_chart(plan, work, trace);
}

static void *create_workspace(const void *plan, struct arena *arena)
{
    return pucch_workspace_create(plan, arena);
}

const struct link_kernel pucch_kernel PER_ISA(pucch_kernel) = {
    create_workspace, .step = run_step, .trace = trace_trial, .chart = chart, .arrive = arrive};
