/* One HARQ round: the downlink, and the answers to it. */
#include "sim/links/channel_selection/loop_lanes.h"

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

struct exchange selection_first_exchange(const struct selection_plan *plan, struct batch batch)
{
    struct loop loop = {0};
    send_blocks(&plan->settings->scheme, draw_downlink(plan, batch, 0), 0, &loop);
    return loop.latest;
}

void selection_send(const struct selection_plan *plan, struct selection_workspace *work,
                    struct batch batch, uint32_t round, vuint signals, bool with_users)
{
    const struct selection_scheme *scheme = &plan->settings->scheme;
    struct pucch_message *messages = pucch_open(plan->uplink, work->uplink, batch, round);
    vcomplex symbol = {0};
    for (uint32_t point = 0; point < scheme->point_count; point++)
        symbol = vc_select(signals % SELECTION_MOST_POINTS == point,
                           vc_splat(scheme->points[point]), symbol);
    for (uint32_t user = 0; user < plan->settings->uplink.user_count; user++) {
        if (user < scheme->resources)
            messages[user] =
                (struct pucch_message){symbol, pucch_nearest_bits(PUCCH_FORMAT_1B, symbol),
                                       lane_splat_int(-1), signals / SELECTION_MOST_POINTS == user};
        else if (!with_users)
            messages[user].sending = (vmask){0};
    }
    pucch_send(plan->uplink, work->uplink);
}

static struct exchange *exchange_of(const struct selection_workspace *work, size_t position,
                                    uint32_t trial)
{
    return &work->loops[position * GROUP_BATCHES + trial / LANES].latest;
}

/* Answers that wait for the uplink: trials of the step, each with a signal. */
struct queue {
    uint32_t count;
    vint trials;
    vuint signals;
};

/* Lists the points at which any of the queue's trials has sent its signal, and gives their number.
 */
static size_t find_listeners(struct selection_workspace *work, const struct step *step,
                             const struct queue *queue)
{
    size_t count = 0;
    for (uint32_t i = 0; i < step->point_count; i++) {
        vuint scheduled = {0}; /* stays empty where this point's terminal sent something else */
        for (uint32_t lane = 0; lane < queue->count; lane++) {
            const uint32_t trial = (uint32_t)queue->trials[lane];
            const struct exchange *exchange = exchange_of(work, i, trial);
            scheduled[lane] = exchange->sent[trial % LANES] == queue->signals[lane]
                                  ? exchange->scheduled[trial % LANES]
                                  : 0;
        }
        work->positions[count] = i;
        work->noise_amplitudes[count] = step->noise_amplitudes[i];
        work->scheduled[count] = scheduled;
        count += lane_any(scheduled != 0);
    }
    return count;
}

static void flush(const struct selection_plan *plan, struct selection_workspace *work,
                  const struct step *step, uint32_t round, struct queue *queue)
{
    const vint silence = lane_splat_int(SELECTION_SILENCE);
    const vmask queued = lane_indices() < (int32_t)queue->count;
    const size_t listeners = find_listeners(work, step, queue);
    selection_send(plan, work,
                   (struct batch){step->first.seed, step->first.first_trial, &queue->trials}, round,
                   (vuint)lane_select_int(queued, (vint)queue->signals, silence), true);
    const struct pucch_reading *readings =
        pucch_receive(plan->uplink, work->uplink, work->noise_amplitudes, listeners);
    for (size_t i = 0; i < listeners; i++) {
        const float threshold = plan->uplink->thresholds[step->points[work->positions[i]]].energy;
        vfloat energy;
        const vuint signals = selection_detect(&plan->settings->scheme, work->scheduled[i],
                                               &readings[i], listeners, &energy);
        const vint heard = lane_select_int(energy >= threshold, (vint)signals, silence);
        for (uint32_t lane = 0; lane < queue->count; lane++) {
            const uint32_t trial = (uint32_t)queue->trials[lane];
            if (work->scheduled[i][lane])
                exchange_of(work, work->positions[i], trial)->heard[trial % LANES] =
                    (uint32_t)heard[lane];
        }
    }
    queue->count = 0;
}

/* A trial goes through the uplink once for each different signal that its points send. */
static void answer(const struct selection_plan *plan, struct selection_workspace *work,
                   const struct step *step, uint32_t round)
{
    struct queue queue = {0};
    for (uint32_t trial = 0; trial < step->batches * LANES; trial++) {
        uint64_t queued[SELECTION_SIGNALS / 64 + 1] = {0};
        for (size_t i = 0; i < (round == 0 ? 1 : step->point_count); i++) {
            const struct exchange *exchange = exchange_of(work, i, trial);
            const uint32_t signal = exchange->sent[trial % LANES];
            if (exchange->scheduled[trial % LANES] == 0 || queued[signal / 64] >> signal % 64 & 1U)
                continue;
            queued[signal / 64] |= (uint64_t)1 << signal % 64;
            queue.trials[queue.count] = (int32_t)trial;
            queue.signals[queue.count++] = signal;
            if (queue.count == LANES)
                flush(plan, work, step, round, &queue);
        }
    }
    if (queue.count > 0)
        flush(plan, work, step, round, &queue);
}

bool selection_round(const struct selection_plan *plan, struct selection_workspace *work,
                     const struct step *step, uint32_t round)
{
    const struct selection_scheme *scheme = &plan->settings->scheme;
    bool any = false;
    for (uint32_t b = 0; b < step->batches; b++) {
        const struct downlink_draw draw = draw_downlink(plan, step_batch(step, b), round);
        for (size_t i = 0; i < step->point_count; i++) {
            struct loop *loop = &work->loops[i * GROUP_BATCHES + b];
            send_blocks(scheme, draw, round, loop);
            any |= lane_any(loop->latest.scheduled != 0);
        }
    }
    if (work->uplink && round < plan->settings->uplink.rounds)
        answer(plan, work, step, round);
    for (size_t i = 0; i < step->point_count * step->batches; i++) {
        struct loop *loop = &work->loops[i / step->batches * GROUP_BATCHES + i % step->batches];
        loop->latest.acks = selection_read_acks(scheme, loop->latest.scheduled, loop->latest.heard);
        if (round == 0)
            loop->first = loop->latest;
    }
    return any;
}

void *selection_workspace_create(const void *memory, struct arena *arena)
{
    const struct selection_plan *plan = memory;
    const size_t points = plan->setup->point_count;
    struct selection_workspace *work = ARENA_NEW(arena, struct selection_workspace, 1);
    if (work)
        *work = (struct selection_workspace){
            plan->uplink ? pucch_workspace_create(plan->uplink, arena) : NULL,
            ARENA_NEW(arena, struct loop, GROUP_BATCHES * points),
            ARENA_NEW(arena, uint32_t, points), ARENA_NEW(arena, float, points),
            ARENA_NEW(arena, vuint, points)};
    return arena->failed ? NULL : work;
}
