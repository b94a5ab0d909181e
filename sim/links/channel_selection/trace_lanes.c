/* One trial, round by round. */
#include "sim/links/trace_lanes.h"
#include "sim/links/channel_selection/stages_lanes.h"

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

static void add_resources(const struct selection_plan *plan, const struct selection_workspace *work,
                          uint32_t lane, struct value *out)
{
    struct value *list = value_add(out, "resources", VALUE_LIST);
    for (uint32_t resource = 0; resource < plan->settings->scheme.resources; resource++) {
        const struct pucch_reading reading =
            pucch_read_user(&plan->uplink, resource, &work->observations[resource],
                            plan->uplink.noise_amplitudes[0]);
        struct value *entry = value_add(list, NULL, VALUE_MAP);
        value_add_complex(entry, "q", vc_lane(reading.q, lane));
        value_add_float(entry, "energy", reading.energy[lane]);
    }
}

/* The first round on the air. The terminal is one user, on the resource that it chose. */
static void add_air(const struct selection_plan *plan, struct selection_workspace *work,
                    struct link_trace *trace)
{
    const uint32_t resources = plan->settings->scheme.resources;
    const uint32_t chosen = work->loops[0].first.sent[trace->trial % LANES] / SELECTION_MOST_POINTS;
    struct value *users = value_add(trace->stages, "users", VALUE_LIST);
    for (uint32_t user = 0; user < plan->settings->uplink.user_count; user++)
        if (user >= resources || user == (chosen < resources ? chosen : 0))
            pucch_trace_transmitter(&plan->uplink, work->air, user, trace->trial,
                                    value_add(users, NULL, VALUE_MAP));
    pucch_trace_blocks(&plan->uplink, work->air, trace);
    if (trace->recording)
        pucch_record(&plan->uplink, work->air, trace);
}

void selection_trace(const void *memory, void *workspace, struct link_trace *trace)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = workspace;
    const struct batch batch = batch_holding(plan->seed, trace->trial);
    const uint32_t lane = (uint32_t)(trace->trial % LANES);
    const struct loop *loop = work->loops;
    struct value *rounds = value_add(trace->stages, "rounds", VALUE_LIST);
    for (uint32_t round = 0; round < (uint32_t)plan->settings->downlink.max_transmissions;
         round++) {
        selection_round(plan, work, &(struct group){batch, 1, 1, (const uint32_t[]){0}}, round);
        if (loop->latest.scheduled[lane] == 0)
            break;
        struct value *out = value_add(rounds, NULL, VALUE_MAP);
        add_exchange(plan, &loop->latest, round, lane, out);
        if (!work->air || round >= plan->settings->uplink.rounds)
            continue;
        /* The loop packs trials into any lanes; here this one is wanted in its own. */
        selection_uplink_prepare(plan, work, batch, round, true);
        selection_uplink_send(plan, work, loop->latest.sent, true);
        add_resources(plan, work, lane, out);
    }
    selection_describe_blocks(trace->stages, "delivered", loop->delivered[lane]);
    if (work->air) {
        selection_uplink_prepare(plan, work, batch, 0, true);
        selection_uplink_send(plan, work, loop->first.sent, true);
        add_air(plan, work, trace);
    }
    trace->figure_is_static = true;
    if (trace->figure)
        selection_draw_chart(&plan->settings->scheme, trace->figure, trace->arena);
}
