/* One trial, round by round. */
#include "sim/links/channel_selection/loop_lanes.h"

static void add_exchange(const struct selection_plan *plan, const struct exchange *exchange,
                         uint32_t round, uint32_t lane, struct value *out)
{
    const struct selection_scheme *scheme = &plan->settings->scheme;
    const struct selection_state state = {exchange->scheduled[lane], exchange->detected[lane],
                                          exchange->decoded[lane]};
    char name[SELECTION_MOST_BLOCKS + 1];
    value_add_text(out, "state", selection_state_name(scheme, state, name));
    selection_describe_signal(scheme, exchange->sent[lane], value_add(out, "sent", VALUE_MAP));
    if (round > 0 && round + 1 == (uint32_t)plan->settings->downlink.max_transmissions)
        return;
    selection_describe_signal(scheme, exchange->heard[lane], value_add(out, "heard", VALUE_MAP));
    selection_describe_blocks(out, "read_as_ack", exchange->acks[lane]);
}

/* The loop packs trials into any lanes; here this one is wanted in its own. */
static void add_resources(const struct selection_plan *plan, struct selection_workspace *work,
                          uint64_t trial, uint32_t round, struct value *out)
{
    selection_send(plan, work, batch_holding(plan->setup->seed, trial), round,
                   work->loops[0].latest.sent, true);
    const struct pucch_reading *readings =
        pucch_receive(plan->uplink, work->uplink, plan->setup->noise_amplitudes, 1);
    struct value *list = value_add(out, "resources", VALUE_LIST);
    for (uint32_t resource = 0; resource < plan->settings->scheme.resources; resource++)
        pucch_trace_reading(&readings[resource], trial, value_add(list, NULL, VALUE_MAP));
}

/* The first round on the air. The terminal is one user, on the resource that it chose. */
static void add_uplink(const struct selection_plan *plan, struct selection_workspace *work,
                       struct trace *trace)
{
    const uint32_t resources = plan->settings->scheme.resources;
    const uint32_t chosen = work->loops[0].first.sent[trace->trial % LANES] / SELECTION_MOST_POINTS;
    selection_send(plan, work, batch_holding(plan->setup->seed, trace->trial), 0,
                   work->loops[0].first.sent, true);
    struct value *users = value_add(trace->stages, "users", VALUE_LIST);
    for (uint32_t user = 0; user < plan->settings->uplink.user_count; user++)
        if (user >= resources || user == (chosen < resources ? chosen : 0))
            pucch_trace_user(plan->uplink, work->uplink, user, trace->trial,
                             value_add(users, NULL, VALUE_MAP));
    pucch_trace_antennas(plan->uplink, work->uplink, trace);
}

void selection_trace(const void *memory, void *workspace, struct trace *trace)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = workspace;
    const struct step step = {batch_holding(plan->setup->seed, trace->trial), 1, .point_count = 1,
                              .points = (const uint32_t[]){0},
                              .noise_amplitudes = plan->setup->noise_amplitudes};
    const uint32_t lane = (uint32_t)(trace->trial % LANES);
    const struct loop *loop = work->loops;
    struct value *rounds = value_add(trace->stages, "rounds", VALUE_LIST);
    for (uint32_t round = 0; round < (uint32_t)plan->settings->downlink.max_transmissions;
         round++) {
        selection_round(plan, work, &step, round);
        if (loop->latest.scheduled[lane] == 0)
            break;
        struct value *out = value_add(rounds, NULL, VALUE_MAP);
        add_exchange(plan, &loop->latest, round, lane, out);
        if (plan->uplink && round < plan->settings->uplink.rounds)
            add_resources(plan, work, trace->trial, round, out);
    }
    selection_describe_blocks(trace->stages, "delivered", loop->delivered[lane]);
    if (plan->uplink)
        add_uplink(plan, work, trace);
}
