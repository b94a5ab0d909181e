/* The HARQ rounds and their counts, and the samples of a calibration. */
#include "core/units.h"
#include "results/tally_lanes.h"
#include "sim/links/batch_lanes.h"
#include "sim/links/channel_selection/stages_lanes.h"

/* The words of one draw for a carrier. */
enum { WORD_SCHEDULE, WORD_MISS, WORD_ERROR, WORD_OUTAGE };

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = ARENA_NEW(arena, struct selection_workspace, 1);
    if (!work)
        return NULL;
    work->loops = ARENA_NEW(arena, struct loop, (size_t)GROUP_BATCHES * plan->point_count);
    if (plan->settings->uplink_kind == UPLINK_PUCCH)
        work->air = chain_workspace(&plan->uplink, false, arena);
    return arena->failed ? NULL : work;
}

/* What the downlink would do to each block in a round. It is the same at every point. */
struct downlink_draw {
    vuint scheduled, detected, decodable;
};

static struct downlink_draw draw_downlink(const struct selection_plan *plan, struct batch batch,
                                          uint32_t round)
{
    const struct selection_scheme *scheme = &plan->settings->scheme;
    const struct downlink_section *downlink = &plan->settings->downlink;
    struct downlink_draw draw = {0};
    vmask outage = {0};
    vmask scheduled = {0};
    vmask missed = {0};
    for (uint32_t block = 0; block < scheme->blocks; block++) {
        const uint32_t carrier = scheme->carrier_of[block];
        vuint words[4];
        random_words(stream_of(batch, DRAW_DOWNLINK, block), round, words);
        if (block == 0)
            outage = random_chance(words[WORD_OUTAGE], downlink->outage_probability);
        if (block == 0 || carrier != scheme->carrier_of[block - 1]) {
            scheduled = random_chance(words[WORD_SCHEDULE],
                                      selection_value_at(&downlink->schedule_probability, carrier));
            missed =
                outage | random_chance(words[WORD_MISS],
                                       selection_value_at(&downlink->assignment_miss, carrier));
        }
        draw.scheduled |= (vuint)scheduled & 1U << block;
        draw.detected |= (vuint)~missed & 1U << block;
        draw.decodable |=
            (vuint)~random_chance(words[WORD_ERROR],
                                  selection_block_error(plan->settings, block, round)) &
            1U << block;
    }
    return draw;
}

/* A terminal that already has a block acknowledges its retransmission. */
static void send_blocks(const struct selection_scheme *scheme, struct downlink_draw draw,
                        uint32_t round, struct loop *loop)
{
    struct exchange *now = &loop->latest;
    if (round == 0)
        loop->delivered = loop->transmissions = (vuint){0};
    now->scheduled = round == 0 ? draw.scheduled : now->scheduled & ~now->acks;
    now->detected = now->scheduled & draw.detected;
    now->decoded = now->detected & (draw.decodable | loop->delivered);
    loop->delivered |= now->decoded;
    loop->transmissions += lane_count_bits8(now->scheduled);
    for (uint32_t lane = 0; lane < LANES; lane++)
        now->sent[lane] = selection_encode(scheme, (struct selection_state){now->scheduled[lane],
                                                                            now->detected[lane],
                                                                            now->decoded[lane]});
    now->heard = now->sent;
}

static struct exchange *exchange_of(const struct selection_workspace *work, size_t position,
                                    uint32_t trial)
{
    return &work->loops[position * GROUP_BATCHES + trial / LANES].latest;
}

/* Answers that wait for the uplink: trials of the group, each with a signal. */
struct queue {
    uint32_t count;
    vint trials;
    vuint signals;
};

static void flush(const struct selection_plan *plan, struct selection_workspace *work,
                  const struct group *group, uint32_t round, struct queue *queue)
{
    const vuint silence = (vuint)lane_splat_int(SELECTION_SILENCE);
    uplink_prepare(plan, work, (struct batch){plan->seed, group->first.first_trial, &queue->trials},
                   round, true);
    uplink_send(plan, work,
                (vuint)lane_select_int(lane_indices() < (int32_t)queue->count, (vint)queue->signals,
                                       (vint)silence),
                true);
    for (size_t i = 0; i < group->point_count; i++) {
        vuint scheduled = {0}; /* stays empty where this point's terminal sent something else */
        for (uint32_t lane = 0; lane < queue->count; lane++) {
            const uint32_t trial = (uint32_t)queue->trials[lane];
            const struct exchange *exchange = exchange_of(work, i, trial);
            scheduled[lane] = exchange->sent[trial % LANES] == queue->signals[lane]
                                  ? exchange->scheduled[trial % LANES]
                                  : 0;
        }
        if (!lane_any(scheduled != 0))
            continue;
        const uint32_t point = group->points[i];
        vfloat energy;
        const vuint signals =
            uplink_detect(plan, work, scheduled, plan->uplink.noise_amplitudes[point], &energy);
        const vint heard = lane_select_int(energy >= plan->uplink.thresholds[point].energy,
                                           (vint)signals, (vint)silence);
        for (uint32_t lane = 0; lane < queue->count; lane++) {
            const uint32_t trial = (uint32_t)queue->trials[lane];
            if (scheduled[lane])
                exchange_of(work, i, trial)->heard[trial % LANES] = (uint32_t)heard[lane];
        }
    }
    queue->count = 0;
}

/* A trial goes through the uplink once for each different signal that its points send. */
static void answer(const struct selection_plan *plan, struct selection_workspace *work,
                   const struct group *group, uint32_t round)
{
    struct queue queue = {0};
    for (uint32_t trial = 0; trial < group->batches * LANES; trial++) {
        uint64_t queued[SELECTION_SIGNALS / 64 + 1] = {0};
        for (size_t i = 0; i < (round == 0 ? 1 : group->point_count); i++) {
            const struct exchange *exchange = exchange_of(work, i, trial);
            const uint32_t signal = exchange->sent[trial % LANES];
            if (exchange->scheduled[trial % LANES] == 0 || queued[signal / 64] >> signal % 64 & 1U)
                continue;
            queued[signal / 64] |= (uint64_t)1 << signal % 64;
            queue.trials[queue.count] = (int32_t)trial;
            queue.signals[queue.count++] = signal;
            if (queue.count == LANES)
                flush(plan, work, group, round, &queue);
        }
    }
    if (queue.count > 0)
        flush(plan, work, group, round, &queue);
}

bool loop_round(const struct selection_plan *plan, struct selection_workspace *work,
                const struct group *group, uint32_t round)
{
    const struct selection_scheme *scheme = &plan->settings->scheme;
    bool any = false;
    for (size_t b = 0; b < group->batches; b++) {
        const struct downlink_draw draw = draw_downlink(
            plan, (struct batch){plan->seed, group->first.first_trial + b * LANES}, round);
        for (size_t i = 0; i < group->point_count; i++) {
            struct loop *loop = &work->loops[i * GROUP_BATCHES + b];
            send_blocks(scheme, draw, round, loop);
            any |= lane_any(loop->latest.scheduled != 0);
        }
    }
    if (work->air && round < plan->settings->uplink.rounds)
        answer(plan, work, group, round);
    for (size_t i = 0; i < group->point_count * group->batches; i++) {
        struct loop *loop = &work->loops[i / group->batches * GROUP_BATCHES + i % group->batches];
        loop->latest.acks = loop_read(scheme, loop->latest.scheduled, loop->latest.heard);
        if (round == 0)
            loop->first = loop->latest;
    }
    return any;
}

static void count(const struct selection_settings *settings, const struct loop *loop,
                  struct tally_window window, struct running_tally *tallies)
{
    const struct exchange *first = &loop->first;
    const vuint blocks = lane_count_bits8(first->scheduled);
    const vuint delivered = lane_count_bits8(loop->delivered);
    const vuint failed = first->detected & ~first->decoded;
    const vuint missed = first->scheduled & ~first->detected;
    const vuint unacknowledged = lane_count_bits8(first->decoded & ~first->acks);
    const uint32_t retransmissions = (uint32_t)settings->downlink.max_transmissions - 1;
    const vuint counts[SELECTION_METRICS][2] = {
        [SELECTION_LOST_BLOCK] = {lane_count_bits8(first->acks & ~first->decoded), blocks},
        [SELECTION_NEEDLESS] = {unacknowledged, blocks},
        [SELECTION_ACK_MISSED] = {unacknowledged, lane_count_bits8(first->decoded)},
        [SELECTION_NACK_TO_ACK] = {lane_count_bits8(failed & first->acks),
                                   lane_count_bits8(failed)},
        [SELECTION_DTX_TO_ACK] = {lane_count_bits8(missed & first->acks), lane_count_bits8(missed)},
        [SELECTION_RESIDUAL_LOSS] = {blocks - delivered, blocks},
        [SELECTION_THROUGHPUT] = {loop->transmissions - delivered, loop->transmissions},
        [SELECTION_TRANSMISSIONS] = {loop->transmissions - blocks,
                                     blocks * (retransmissions ? retransmissions : 1)},
    };
    for (size_t m = 0; m < SELECTION_METRICS; m++)
        if (settings->metrics[m].measured)
            tally_count(&tallies[m], window, lane_to_float((vint)counts[m][0]),
                        lane_to_float((vint)counts[m][1]));
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = workspace;
    struct group group = {batch_holding(plan->seed, job->first), 0, job->point_count, job->points};
    for (; group.first.first_trial < job->end; group.first.first_trial += group.batches * LANES) {
        group.batches =
            MIN((job->end - group.first.first_trial + LANES - 1) / LANES, GROUP_BATCHES);
        for (uint32_t round = 0; round < (uint32_t)plan->settings->downlink.max_transmissions;
             round++)
            if (!loop_round(plan, work, &group, round))
                break;
        for (size_t b = 0; b < group.batches; b++) {
            const struct tally_window window =
                tally_window_of(group.first.first_trial + b * LANES, job->first, job->end);
            for (size_t i = 0; i < job->point_count; i++)
                count(plan->settings, &work->loops[i * GROUP_BATCHES + b], window,
                      &job->tallies[i * SELECTION_METRICS]);
        }
    }
}

/* First transmissions to a terminal that missed them all. */
static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct selection_plan *plan = memory;
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS; trial += LANES) {
        const struct batch batch = {plan->seed, trial};
        const vuint scheduled = draw_downlink(plan, batch, 0).scheduled;
        uplink_prepare(plan, workspace, batch, 0, tails->with_users);
        uplink_send(plan, workspace, (vuint)lane_splat_int(SELECTION_SILENCE), tails->with_users);
        for (size_t point = 0; point < tails->point_count; point++) {
            vfloat energy;
            const vuint signals =
                uplink_detect(plan, workspace, scheduled, tails->noise_amplitudes[point], &energy);
            add_to_tail(&tails->first[point], energy,
                        lane_count_bits8(loop_read(&plan->settings->scheme, scheduled, signals)));
        }
        for (uint32_t lane = 0; lane < LANES; lane++)
            tails->bits += lane_count_bits8(scheduled)[lane];
    }
}

const struct link_kernel selection_kernel PER_ISA(selection_kernel) = {create_workspace, run,
                                                                       selection_trace};

const struct calibrator selection_calibrator PER_ISA(selection_calibrator) = {create_workspace,
                                                                              sample};
