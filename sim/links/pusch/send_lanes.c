/* From the payload to the receiver's resource elements. */
#include "channel/grid_lanes.h"
#include "phy/lte/pusch_tx_lanes.h"
#include "sim/links/pusch/stages_lanes.h"

/* Of one thread, for all points at once. */
static const size_t soft_bit_budget = (size_t)48 << 20;

static void init_sender(const struct pusch_plan *plan, struct sender *sender, struct arena *arena)
{
    const struct pusch_format *format = &plan->format;
    const size_t bits = (size_t)pusch_symbols(format) * format->symbol_bits;
    const size_t received = plan->antennas * pusch_elements(format);
    *sender = (struct sender){
        .payload = ARENA_NEW(arena, slice, format->transport.payload_bits + CRC_BITS),
        .coded = ARENA_NEW(arena, slice, format->transport.total_coded),
        .scrambling = ARENA_NEW(arena, slice, bits),
        .scrambled = ARENA_NEW(arena, slice, bits),
        .path.gains = ARENA_NEW(arena, vcomplex, fading_gain_count(&plan->fading)),
        .reference = ARENA_NEW(arena, vcomplex, (size_t)LTE_SLOTS * format->subcarriers),
        .sent = ARENA_NEW(arena, vcomplex, pusch_elements(format)),
        .channel = ARENA_NEW(arena, vcomplex, received),
        .signal = ARENA_NEW(arena, vcomplex, received),
        .noise = ARENA_NEW(arena, vcomplex, received),
    };
}

struct pusch_workspace *stages_workspace(const struct pusch_plan *plan, size_t points,
                                         struct arena *arena)
{
    const struct pusch_format *format = &plan->format;
    const struct transport_block *transport = &format->transport;
    const size_t users = plan->settings->users.count;
    const size_t at_once =
        MIN(points, MAX(soft_bit_budget / (users * transport->total_coded * sizeof(vsoft)), 1));
    struct pusch_workspace *work = ARENA_NEW(arena, struct pusch_workspace, 1);
    if (!work)
        return NULL;
    *work = (struct pusch_workspace){
        .senders = ARENA_NEW(arena, struct sender, users),
        .waveform = plan->settings->channel.model == MODEL_WAVEFORM
                        ? waveform_scratch_create(&plan->waveform, arena)
                        : NULL,
        .sources = ARENA_NEW(arena, struct waveform_source, users),
        .sinks = ARENA_NEW(arena, struct waveform_sink, users),
        .equalised.symbols = ARENA_NEW(arena, vcomplex, pusch_symbols(format)),
        .row = ARENA_NEW(arena, vcomplex, format->subcarriers),
        .estimate = ARENA_NEW(arena, vcomplex, (size_t)plan->antennas * format->subcarriers),
        .decoder = points ? turbo_decoder_create(transport->codes[1].bits, arena) : NULL,
        .decoded = ARENA_NEW(arena, slice, transport->payload_bits + CRC_BITS),
        .scratch = ARENA_NEW(arena, slice, transport_scratch_size(transport)),
        .points_at_once = at_once,
        .processes = ARENA_NEW(arena, struct process, (at_once * users)),
        .sums = ARENA_NEW(arena, struct trial_sums, at_once),
    };
    pusch_estimator_init(&work->estimator, format, plan->antennas, arena);
    for (size_t user = 0; work->senders && user < users; user++)
        init_sender(plan, &work->senders[user], arena);
    for (size_t i = 0; work->processes && i < at_once * users; i++)
        harq_buffer_init(&work->processes[i].buffer, transport, arena);
    return arena->failed ? NULL : work;
}

void stages_encode(const struct pusch_plan *plan, struct pusch_workspace *work, struct batch pair)
{
    const struct transport_block *transport = &plan->format.transport;
    work->pair = pair;
    for (uint32_t user = 0; user < plan->settings->users.count; user++) {
        struct sender *sender = &work->senders[user];
        const slice *fixed = pusch_user(plan->settings, user)->payload;
        if (fixed)
            memcpy(sender->payload, fixed, transport->payload_bits * sizeof *fixed);
        else
            draw_payload(pair, user, transport->payload_bits, sender->payload);
        transport_encode(transport, sender->payload, sender->coded, work->scratch);
    }
}

/* Of the pair's trial at that place, in the round in hand. */
static uint32_t subframe_of(const struct pusch_plan *plan, const struct pusch_workspace *work,
                            uint32_t place)
{
    return cell_subframe(&plan->settings->cell,
                         work->pair.first_trial + place + (uint64_t)LTE_ROUND_TRIP * work->round);
}

void stages_scramble(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t round,
                     bool with_ack)
{
    const struct pusch_format *format = &plan->format;
    slice in_subframe[LTE_SUBFRAMES] = {0};
    work->round = round;
    for (uint32_t place = 0; place < PAIR_TRIALS; place++)
        in_subframe[subframe_of(plan, work, place)] |= 1U << place;
    for (uint32_t user = 0; user < plan->settings->users.count; user++) {
        struct sender *sender = &work->senders[user];
        struct pusch_content content = {sender->coded, plan->settings->versions[round]};
        for (uint32_t half = 0; half < 2; half++) {
            vuint words[4];
            random_words(stream_of(half_of(work->pair, half), DRAW_PAYLOAD, user), round, words);
            sender->ack[half] =
                ack_draw(&pusch_user(plan->settings, user)->ack, format->ack.bits, words);
            sender->rank[half] = words[3] & ((1U << format->rank.bits) - 1);
            content.with_ack |= with_ack ? slice_of(sender->ack[half].present, half) : 0;
            for (uint32_t bit = 0; bit < 2; bit++) {
                content.ack[bit] |= slice_of((vmask)(sender->ack[half].bits << (31 - bit)), half);
                content.rank[bit] |= slice_of((vmask)(sender->rank[half] << (31 - bit)), half);
            }
        }
        pusch_load_scrambling(&plan->users[user].sequences, format, in_subframe,
                              sender->scrambling);
        pusch_scramble(format, &content, sender->scrambling, sender->scrambled);
    }
}

struct waveform_traffic stages_traffic(const struct pusch_plan *plan, struct pusch_workspace *work,
                                       bool onto_noise)
{
    const size_t users = plan->settings->users.count;
    for (size_t user = 0; user < users; user++) {
        const struct sender *sender = &work->senders[user];
        work->sources[user] =
            (struct waveform_source){user, sender->sent, &sender->path, lane_splat_int(-1)};
        work->sinks[user] = (struct waveform_sink){
            user, onto_noise ? sender->noise : sender->signal, pusch_elements(&plan->format)};
    }
    return (struct waveform_traffic){users, users, work->sources, work->sinks};
}

void stages_send(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t half)
{
    const struct pusch_format *format = &plan->format;
    const struct batch batch = half_of(work->pair, half);
    const size_t elements = pusch_elements(format);
    vint subframes = {0};
    work->half = half;
    for (uint32_t lane = 0; lane < LANES; lane++)
        subframes[lane] = (int32_t)subframe_of(plan, work, half * LANES + lane);
    for (uint32_t user = 0; user < plan->settings->users.count; user++) {
        struct sender *sender = &work->senders[user];
        pusch_load_reference(&plan->users[user].sequences, format, subframes, sender->reference);
        pusch_modulate(format, sender->scrambled, half, sender->reference, work->row, sender->sent);
        sender->draw = path_draw(&pusch_user(plan->settings, user)->path, batch, user);
        path_open(&sender->path, &sender->draw, &plan->fading, batch, user, work->round);
        grid_respond(&plan->users[user].grid, &sender->path, sender->channel, elements);
        for (uint32_t antenna = 0; antenna < plan->antennas; antenna++) {
            const size_t first = antenna * elements;
            for (size_t i = 0; !work->waveform && i < elements; i++)
                sender->signal[first + i] = vc_mul(sender->channel[first + i], sender->sent[i]);
            random_gaussians(stream_of(batch, DRAW_NOISE, user * CHANNEL_MOST_ANTENNAS + antenna),
                             work->round * (uint32_t)elements, elements, &sender->noise[first]);
        }
    }
    if (work->waveform) {
        const struct waveform_traffic traffic = stages_traffic(plan, work, false);
        waveform_propagate(&plan->waveform, work->waveform, &traffic);
    }
}
