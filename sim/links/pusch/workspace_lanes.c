/* Allocates one thread's workspace. */
#include "sim/links/pusch/stages_lanes.h"

static void init_sender(const struct pusch_plan *plan, size_t user, struct sender *sender,
                        struct arena *arena)
{
    const struct pusch_formats *formats = plan->users[user].formats;
    const size_t elements = pusch_elements(plan->format);
    for (uint32_t q = 0; q < formats->count; q++) {
        const struct pusch_format *format = &formats->of[q];
        sender->codewords[q] = (struct codeword){
            .payload = ARENA_NEW(arena, slice, format->transport.payload_bits + CRC_BITS),
            .coded = ARENA_NEW(arena, slice, format->transport.total_coded),
            .scrambling = ARENA_NEW(arena, slice, pusch_sent_bits(format)),
            .scrambled = ARENA_NEW(arena, slice, pusch_sent_bits(format)),
        };
    }
    for (int32_t layer = 0; layer < pusch_user(plan->settings, user)->rank; layer++)
        sender->layers[layer] = (struct layer){
            .path.gains = ARENA_NEW(arena, vcomplex, fading_gain_count(&plan->fading)),
            .reference = ARENA_NEW(arena, vcomplex, (size_t)LTE_SLOTS * plan->format->subcarriers),
            .sent = ARENA_NEW(arena, vcomplex, elements),
            .channel = ARENA_NEW(arena, vcomplex, pusch_channel_at(plan, plan->antennas, 0)),
        };
}

static void init_bands(const struct pusch_plan *plan, struct pusch_workspace *work,
                       struct arena *arena)
{
    const struct pusch_format *format = plan->format;
    const size_t received = plan->antennas * pusch_elements(format);
    size_t most_layers = 0;
    for (size_t b = 0; work->arrivals && b < plan->settings->band_count; b++) {
        work->arrivals[b] = (struct arrival){ARENA_NEW(arena, vcomplex, received),
                                             ARENA_NEW(arena, vcomplex, received)};
        most_layers = MAX(most_layers, plan->settings->bands[b].layer_count);
    }
    for (size_t layer = 0; layer < most_layers; layer++)
        work->equalised[layer].symbols = ARENA_NEW(arena, vcomplex, pusch_symbols(format));
    work->row = ARENA_NEW(arena, vcomplex, format->subcarriers);
    work->estimate =
        ARENA_NEW(arena, vcomplex, (most_layers * plan->antennas * LTE_RB_SUBCARRIERS));
    pusch_estimator_init(&work->estimator, format, plan->antennas, (uint32_t)most_layers, arena);
}

static void init_decoding(const struct pusch_plan *plan, struct pusch_workspace *work,
                          size_t points, struct arena *arena)
{
    const size_t users = plan->settings->users.count;
    const struct transport_block *largest = &plan->format->transport;
    size_t soft_bits = 0;
    uint32_t longest_code = 0;
    for (size_t user = 0; user < users; user++) {
        for (uint32_t q = 0; q < plan->users[user].formats->count; q++) {
            const struct transport_block *transport = &plan->users[user].formats->of[q].transport;
            largest = transport->payload_bits > largest->payload_bits ? transport : largest;
            longest_code = MAX(longest_code, transport->codes[1].bits);
            soft_bits += transport->total_coded;
        }
    }
    work->decoder = points ? turbo_decoder_create(longest_code, arena) : NULL;
    work->decoded = ARENA_NEW(arena, slice, largest->payload_bits + CRC_BITS);
    work->scratch = ARENA_NEW(arena, slice, transport_scratch_size(largest));
    work->points_at_once =
        MIN(points, MAX(PUSCH_SOFT_BYTES / MAX(soft_bits * sizeof(vsoft), 1), 1));
    work->recipients = ARENA_NEW(arena, struct recipient, (work->points_at_once * users));
    for (size_t i = 0; work->recipients && i < work->points_at_once * users; i++) {
        const struct pusch_formats *formats = plan->users[i % users].formats;
        for (uint32_t q = 0; q < formats->count; q++)
            harq_buffer_init(&work->recipients[i].processes[q].buffer, &formats->of[q].transport,
                             arena);
    }
}

struct pusch_workspace *pusch_workspace_for(const struct pusch_plan *plan, size_t points,
                                            struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    const size_t users = settings->users.count;
    struct pusch_workspace *work = ARENA_NEW(arena, struct pusch_workspace, 1);
    if (!work)
        return NULL;
    *work = (struct pusch_workspace){
        .senders = ARENA_NEW(arena, struct sender, users),
        .port_gains =
            ARENA_NEW(arena, vcomplex, (LTE_MOST_PORTS * fading_gain_count(&plan->fading))),
        .arrivals = ARENA_NEW(arena, struct arrival, settings->band_count),
        .waveform = settings->channel.model == MODEL_WAVEFORM
                        ? waveform_scratch_create(&plan->waveform, arena)
                        : NULL,
        .sources = ARENA_NEW(arena, struct waveform_source, (users * LTE_MOST_LAYERS)),
        .sinks = ARENA_NEW(arena, struct waveform_sink, settings->band_count),
    };
    for (size_t user = 0; work->senders && user < users; user++)
        init_sender(plan, user, &work->senders[user], arena);
    init_bands(plan, work, arena);
    init_decoding(plan, work, points, arena);
    return arena->failed ? NULL : work;
}

void *pusch_workspace_create(const void *memory, struct arena *arena)
{
    return pusch_workspace_for(memory, ((const struct pusch_plan *)memory)->point_count, arena);
}
