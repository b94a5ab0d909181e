/* A step: HARQ rounds of sending, receiving and decoding, and their counts. */
#include "core/units.h"
#include "sim/legs/payload_lanes.h"
#include "sim/legs/pusch/leg_lanes.h"
#include "sim/links/ack_metrics_lanes.h"
#include "sim/links/pusch/link.h"

/* Starts a user's first blocks, and awaits them in those trials. */
static void open_processes(const struct pusch_plan *plan, size_t user, slice trials,
                           struct pusch_recipient *recipient)
{
    for (uint32_t q = 0; q < plan->users[user].formats->count; q++) {
        recipient->processes[q].open = trials;
        recipient->processes[q].harq = (struct pusch_harq){{ALL_TRIALS}};
        pusch_flush(plan, user, q, trials ? ALL_TRIALS : 0, &recipient->processes[q]);
    }
}

static slice open_trials(const struct pusch_recipient *recipients, size_t count)
{
    slice open = 0;
    for (size_t i = 0; i < count; i++)
        open |= pusch_open_trials(&recipients[i]);
    return open;
}

/* The feedback makes no errors, so the terminals send what the base station expects. */
static void give_feedback(const struct pusch_plan *plan, const struct pusch_recipient *recipients,
                          struct pusch_message *messages)
{
    for (size_t user = 0; user < plan->settings->users.count; user++)
        for (uint32_t q = 0; q < LTE_MOST_CODEWORDS; q++)
            messages[user].harq[q] = recipients[user].processes[q].harq;
}

/* The trials whose block has passed, or is given up. */
static slice ended_blocks(const struct pusch_plan *plan, const struct pusch_process *process,
                          slice passed)
{
    const slice last = process->harq.in_transmission[plan->settings->pusch.max_transmissions - 1];
    return process->open & (passed | last);
}

/* A block that has ended is followed by another, until the counted rounds are over. */
static void schedule_next(const struct pusch_plan *plan, uint32_t round, size_t user,
                          uint32_t codeword, slice ended, struct pusch_process *process)
{
    const struct harq_span span = pusch_span(plan->settings);
    pusch_harq_advance(&process->harq, process->open, ~ended);
    if (round + 1 >= span.first_counted + span.counted)
        process->open &= ~ended;
    else
        pusch_flush(plan, user, codeword, ended, process);
}

static void count_control(const struct pusch_plan *plan, const struct pusch_uci *sent,
                          const struct pusch_recipient *heard, struct lane_count *sums)
{
    const vfloat one = lane_splat(1.0F);
    count_acks(&sums[PUSCH_FIRST_ACK_METRIC], sent->ack, heard->uci.ack,
               (vuint)lane_splat_int((1 << plan->format->ack.bits) - 1), one);
    count(&sums[PUSCH_RI_ERROR], lane_keep(heard->uci.rank != sent->rank, one), one);
    if (heard->has_estimate)
        count(&sums[PUSCH_CHANNEL_MSE],
              lane_min(heard->squared_error / (float)PUSCH_LARGEST_MSE, one), one);
}

static void count_trials(struct lane_count *sums, uint32_t half, slice among, slice events)
{
    count(sums, ones_in(among & events, half), ones_in(among, half));
}

/* A block that is delivered in k transmissions makes each of them worth 1 / k. The rest is lost. */
static void count_throughput(struct harq_span span, uint32_t round, uint32_t transmissions,
                             vfloat ended, vfloat delivered, struct lane_count *sums)
{
    const uint32_t from = MAX(round + 1 - transmissions, span.first_counted);
    const uint32_t to = MIN(round + 1, span.first_counted + span.counted);
    const vfloat counted = ended * (from < to ? (float)(to - from) : 0.0F);
    count(sums, counted - counted * delivered / (float)transmissions, counted);
}

/* All but the throughput is of the trial's first block. */
static void decode_and_count(const struct pusch_plan *plan, struct pusch_workspace *work,
                             const struct step *step, uint32_t round, size_t position, size_t user,
                             uint32_t codeword, struct pusch_process *process)
{
    const float payload_bits =
        (float)plan->users[user].formats->of[codeword].transport.payload_bits;
    const struct pusch_decoding decoding = pusch_decode(plan, work, user, codeword, process);
    const slice *in_transmission = process->harq.in_transmission;
    const slice delivered = decoding.passed & ~decoding.wrong;
    const slice ended = ended_blocks(plan, process, decoding.passed);
    const slice first_sent = round == 0 ? process->open : 0;
    const slice first_ended = round < PUSCH_MOST_TRANSMISSIONS ? ended & in_transmission[round] : 0;
    for (uint32_t half = 0; half < 2; half++) {
        struct lane_count *sums = step_counts(step, half, position, user);
        count_trials(&sums[PUSCH_BLER], half, first_sent, ~delivered);
        count(&sums[PUSCH_BER],
              ones_in(first_sent, half) * lane_to_float(decoding.wrong_bits[half]),
              ones_in(first_sent, half) * payload_bits);
        count_trials(&sums[PUSCH_RESIDUAL_BLER], half, first_ended, ~delivered);
        count_trials(&sums[PUSCH_UNDETECTED], half, first_ended & decoding.checked,
                     decoding.passed & decoding.wrong);
        for (uint32_t k = 0; k < PUSCH_MOST_TRANSMISSIONS; k++)
            if (ended & in_transmission[k])
                count_throughput(pusch_span(plan->settings), round, k + 1,
                                 ones_in(ended & in_transmission[k], half),
                                 ones_in(delivered, half), &sums[PUSCH_THROUGHPUT]);
    }
    schedule_next(plan, round, user, codeword, ended, process);
}

/* Some of a step's points, which share the channel. */
struct point_group {
    size_t first, count;
    struct pusch_recipient *recipients; /* [point][user] */
};

static void send_and_receive(const struct pusch_plan *plan, struct pusch_workspace *work,
                             const struct step *step, uint32_t round, struct point_group group)
{
    const size_t users = plan->settings->users.count;
    struct pusch_message *messages = pusch_open(plan, work, round);
    for (uint32_t half = 0; half < 2; half++) {
        for (size_t i = 0; i < group.count; i++) {
            struct pusch_recipient *recipients = &group.recipients[i * users];
            if (!lane_any(slice_mask(open_trials(recipients, users), half)))
                continue;
            give_feedback(plan, recipients, messages);
            pusch_send(plan, work, half);
            pusch_receive(plan, work, step->points[group.first + i], recipients);
            for (size_t user = 0; round == 0 && user < users; user++)
                if (pusch_user(plan->settings, user)->measure)
                    count_control(plan, &messages[user].uci[half], &recipients[user],
                                  step_counts(step, half, group.first + i, user));
        }
    }
}

static void run_rounds(const struct pusch_plan *plan, struct pusch_workspace *work,
                       const struct step *step, struct point_group group)
{
    const size_t users = plan->settings->users.count;
    const size_t all = group.count * users;
    for (size_t i = 0; i < all; i++)
        open_processes(plan, i % users,
                       pusch_user(plan->settings, i % users)->measure ? step_slice(step) : 0,
                       &group.recipients[i]);
    for (uint32_t round = 0; open_trials(group.recipients, all); round++) {
        send_and_receive(plan, work, step, round, group);
        for (size_t i = 0; i < all; i++)
            for (uint32_t q = 0; q < LTE_MOST_CODEWORDS; q++)
                if (group.recipients[i].processes[q].open)
                    decode_and_count(plan, work, step, round, group.first + i / users, i % users, q,
                                     &group.recipients[i].processes[q]);
    }
}

static void run_step(const void *plan, void *work, const struct step *step)
{
    size_t room = 0;
    struct pusch_recipient *recipients = pusch_recipients(work, &room);
    pusch_encode(plan, work, step->first, NULL);
    for (size_t first = 0; first < step->point_count; first += room)
        run_rounds(plan, work, step,
                   (struct point_group){first, MIN(step->point_count - first, room), recipients});
}

static void trace_decoding(const struct pusch_plan *plan, struct pusch_workspace *work,
                           uint64_t trial, uint32_t round, size_t user, uint32_t codeword,
                           struct pusch_process *process, struct value *entry)
{
    uint32_t transmission = 0;
    while (!(process->harq.in_transmission[transmission] & process->open))
        transmission++;
    const struct pusch_decoding decoding = pusch_decode(plan, work, user, codeword, process);
    value_add_integer(entry, "round", round);
    value_add_integer(entry, "codeword", codeword);
    value_add_integer(entry, "transmission", transmission);
    value_add_integer(entry, "rv", plan->settings->versions[transmission]);
    value_add_bool(entry, "crc_passed", decoding.passed != 0);
    value_add_integer(entry, "wrong_bits", decoding.wrong_bits[half_holding(trial)][trial % LANES]);
    schedule_next(plan, round, user, codeword, ended_blocks(plan, process, decoding.passed),
                  process);
}

static void trace_trial(const void *memory, void *work, struct trace *trace)
{
    const struct pusch_plan *plan = memory;
    const size_t users = plan->settings->users.count;
    struct pusch_recipient *recipients = pusch_recipients(work, &(size_t){0});
    struct value *rounds[PUSCH_MOST_USERS] = {0};
    pusch_trace_format(plan, trace);
    struct value *list = value_add(trace->stages, "users", VALUE_LIST);
    pusch_send_trial(plan, work, trace->trial);
    if (trace->recording)
        pusch_record(plan, work, trace);
    for (size_t user = 0; user < users; user++)
        open_processes(plan, user, 1U << trace->trial % PAIR_TRIALS, &recipients[user]);
    for (uint32_t round = 0; open_trials(recipients, users); round++) {
        give_feedback(plan, recipients, pusch_open(plan, work, round));
        pusch_send(plan, work, half_holding(trace->trial));
        pusch_receive(plan, work, 0, recipients);
        for (size_t user = 0; user < users; user++) {
            if (round == 0) {
                struct value *out = value_add(list, NULL, VALUE_MAP);
                pusch_trace_user(plan, work, user, &recipients[user], trace->trial, out);
                rounds[user] = value_add(out, "rounds", VALUE_LIST);
            }
            for (uint32_t q = 0; q < LTE_MOST_CODEWORDS; q++)
                if (recipients[user].processes[q].open)
                    trace_decoding(plan, work, trace->trial, round, user, q,
                                   &recipients[user].processes[q],
                                   value_add(rounds[user], NULL, VALUE_MAP));
            /* As in a run, a user that is not measured has no retransmissions. */
            if (!pusch_user(plan->settings, user)->measure)
                open_processes(plan, user, 0, &recipients[user]);
        }
    }
}

static void chart(const void *plan, void *work, struct trace *trace)
{
    pusch_draw_chart(plan, work, trace);
}

static struct cut_view arrive(const void *plan, void *work, uint64_t trial)
{
    return pusch_send_trial(plan, work, trial);
}

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct pusch_plan *plan = memory;
    return pusch_workspace_create(plan, plan->setup->point_count, arena);
}

const struct link_kernel pusch_kernel PER_ISA(pusch_kernel) = {
    create_workspace, .step = run_step, .trace = trace_trial, .chart = chart, .arrive = arrive};
