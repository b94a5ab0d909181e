/* One HARQ round: the downlink, and the answers to it. */
#include "sim/links/channel_selection/stages_lanes.h"

/* The words of one draw for a carrier. */
enum { WORD_SCHEDULE, WORD_MISS, WORD_ERROR, WORD_OUTAGE };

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

vuint selection_first_schedule(const struct selection_plan *plan, struct batch batch)
{
    return draw_downlink(plan, batch, 0).scheduled;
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
    selection_uplink_prepare(plan, work,
                             (struct batch){plan->seed, group->first.first_trial, &queue->trials},
                             round, true);
    selection_uplink_send(plan, work,
                          (vuint)lane_select_int(lane_indices() < (int32_t)queue->count,
                                                 (vint)queue->signals, (vint)silence),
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
        const vuint signals = selection_uplink_detect(
            plan, work, scheduled, plan->uplink.noise_amplitudes[point], &energy);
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

bool selection_round(const struct selection_plan *plan, struct selection_workspace *work,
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
        loop->latest.acks = selection_read_acks(scheme, loop->latest.scheduled, loop->latest.heard);
        if (round == 0)
            loop->first = loop->latest;
    }
    return any;
}
