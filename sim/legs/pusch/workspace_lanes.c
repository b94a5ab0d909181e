/* Allocates one thread's workspace. */
#include "core/units.h"
#include "sim/legs/pusch/stages_lanes.h"

static void init_sender(const struct pusch_plan *plan, size_t user, struct sender *sender,
                        struct arena *arena)
{
    const struct pusch_formats *formats = plan->users[user].formats;
    for (uint32_t q = 0; q < formats->count; q++) {
        const struct pusch_format *format = &formats->of[q];
        sender->codewords[q] = (struct codeword){
            .payload = ARENA_NEW(arena, slice, format->transport.payload_bits + CRC_BITS),
            .coded = ARENA_NEW(arena, slice, format->transport.total_coded),
            .scrambling = ARENA_NEW(arena, slice, pusch_sent_bits(format)),
            .scrambled = ARENA_NEW(arena, slice, pusch_sent_bits(format)),
        };
    }
}

static void init_signals(const struct pusch_plan *plan, struct pusch_workspace *work,
                         struct arena *arena)
{
    const size_t elements = pusch_elements(plan->format);
    for (size_t layer = 0; work->layers && layer < plan->settings->layer_count; layer++)
        work->layers[layer] = (struct layer){
            .path.gains = ARENA_NEW(arena, vcomplex, fading_gain_count(&plan->fading)),
            .reference = ARENA_NEW(arena, vcomplex, (size_t)LTE_SLOTS * plan->format->subcarriers),
            .sent = ARENA_NEW(arena, vcomplex, elements),
            .channel = ARENA_NEW(arena, vcomplex, pusch_channel_at(plan, plan->antennas, 0)),
        };
    for (size_t b = 0; work->arrivals && b < plan->settings->band_count; b++)
        work->arrivals[b] =
            (struct arrival){ARENA_NEW(arena, vcomplex, (plan->antennas * elements)),
                             ARENA_NEW(arena, vcomplex, (plan->antennas * elements))};
}

static void init_receiver(const struct pusch_plan *plan, struct pusch_workspace *work,
                          struct arena *arena)
{
    const size_t layers = plan->allocation.most_layers;
    const size_t symbols = pusch_symbols(plan->format);
    for (size_t layer = 0; layer < layers; layer++)
        work->equalised[layer].symbols = ARENA_NEW(arena, vcomplex, symbols);
    work->receiver =
        (plan->stages ? plan->stages : &pusch_dmrs_estimator)->workspace(&plan->allocation, arena);
    if (plan->stages)
        return;
    work->adapter =
        adapter_create(&plan->settings->receiver.choice, &pusch_cut, plan, plan->setup, arena);
    work->given_channel =
        ARENA_NEW(arena, vcomplex, (layers * plan->antennas * pusch_elements(plan->format)));
    work->given_ratios =
        ARENA_NEW(arena, vfloat, (MIN(layers, 2) * symbols * plan->format->symbol_bits));
}

static void init_decoding(const struct pusch_plan *plan, struct pusch_workspace *work,
                          size_t points, struct arena *arena)
{
    const size_t users = plan->settings->users.count;
    const struct transport_block *largest = plan->largest_block;
    size_t soft_bits = 0;
    uint32_t longest_code = 0;
    for (size_t user = 0; user < users; user++) {
        for (uint32_t q = 0; q < plan->users[user].formats->count; q++) {
            const struct transport_block *transport = &plan->users[user].formats->of[q].transport;
            longest_code = MAX(longest_code, transport->codes[1].bits);
            soft_bits += transport->total_coded;
        }
    }
    work->decoder = points ? turbo_decoder_create(longest_code, arena) : NULL;
    work->decoded = ARENA_NEW(arena, slice, largest->payload_bits + CRC_BITS);
    work->scratch = ARENA_NEW(arena, slice, transport_scratch_size(largest));
    work->points_at_once =
        MIN(points, MAX(PUSCH_SOFT_BYTES / MAX(soft_bits * sizeof(vsoft), 1), 1));
    work->recipients = ARENA_NEW(arena, struct pusch_recipient, (work->points_at_once * users));
    for (size_t i = 0; work->recipients && i < work->points_at_once * users; i++) {
        const struct pusch_formats *formats = plan->users[i % users].formats;
        for (uint32_t q = 0; q < formats->count; q++) {
            struct pusch_process *process = &work->recipients[i].processes[q];
            harq_buffer_init(&process->buffer, &formats->of[q].transport, arena);
            if (!plan->stages)
                process->given = ARENA_NEW(arena, slice, formats->of[q].transport.payload_bits);
        }
    }
}

struct pusch_workspace *pusch_workspace_create(const struct pusch_plan *plan, size_t points,
                                               struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    const size_t users = settings->users.count;
    struct pusch_workspace *work = ARENA_NEW(arena, struct pusch_workspace, 1);
    if (!work)
        return NULL;
    *work = (struct pusch_workspace){
        .messages = ARENA_NEW(arena, struct pusch_message, users),
        .senders = ARENA_NEW(arena, struct sender, users),
        .layers = ARENA_NEW(arena, struct layer, settings->layer_count),
        .port_gains =
            ARENA_NEW(arena, vcomplex, (LTE_MOST_PORTS * fading_gain_count(&plan->fading))),
        .arrivals = ARENA_NEW(arena, struct arrival, settings->band_count),
        .waveform = settings->channel.model == MODEL_WAVEFORM
                        ? waveform_scratch_create(&plan->waveform, arena)
                        : NULL,
        .sources = ARENA_NEW(arena, struct waveform_source, settings->layer_count),
        .sinks = ARENA_NEW(arena, struct waveform_sink, settings->band_count),
        .row = ARENA_NEW(arena, vcomplex, plan->format->subcarriers),
    };
    for (size_t user = 0; work->senders && user < users; user++)
        init_sender(plan, user, &work->senders[user], arena);
    init_signals(plan, work, arena);
    init_receiver(plan, work, arena);
    init_decoding(plan, work, points, arena);
    return arena->failed ? NULL : work;
}

struct pusch_recipient *pusch_recipients(struct pusch_workspace *work, size_t *points)
{
    *points = work->points_at_once;
    return work->recipients;
}
