/* From the payload to the receiver's resource elements. */
#include "channel/grid_lanes.h"
#include "phy/lte/pusch_tx_lanes.h"
#include "sim/legs/payload_lanes.h"
#include "sim/legs/pusch/stages_lanes.h"

void pusch_encode(const struct pusch_plan *plan, struct pusch_workspace *work, struct batch pair,
                  const slice *const *payloads)
{
    work->pair = pair;
    for (uint32_t user = 0; user < plan->settings->users.count; user++) {
        const struct pusch_formats *formats = plan->users[user].formats;
        for (uint32_t q = 0; q < formats->count; q++) {
            const struct transport_block *transport = &formats->of[q].transport;
            const struct codeword *codeword = &work->senders[user].codewords[q];
            const slice *fixed = payloads ? *payloads++ : plan->users[user].payloads[q];
            if (fixed)
                memcpy(codeword->payload, fixed, transport->payload_bits * sizeof *fixed);
            else
                draw_payload(pair, q * PUSCH_MOST_USERS + user, transport->payload_bits,
                             codeword->payload);
            transport_encode(transport, codeword->payload, codeword->coded, work->scratch);
        }
    }
}

/* Of the pair's trial at that place, in the round in hand. */
static uint32_t subframe_of(const struct pusch_plan *plan, const struct pusch_workspace *work,
                            uint32_t place)
{
    return cell_subframe_in_round(&plan->settings->cell, work->pair.first_trial + place,
                                  work->round);
}

struct pusch_message *pusch_open(const struct pusch_plan *plan, struct pusch_workspace *work,
                                 uint32_t round)
{
    slice in_subframe[LTE_SUBFRAMES] = {0};
    work->round = round;
    work->half = NO_HALF;
    for (uint32_t place = 0; place < PAIR_TRIALS; place++)
        in_subframe[subframe_of(plan, work, place)] |= 1U << place;
    for (uint32_t user = 0; user < plan->settings->users.count; user++) {
        struct pusch_message *message = &work->messages[user];
        for (uint32_t half = 0; half < 2; half++) {
            vuint words[4];
            random_words(stream_of(half_of(work->pair, half), DRAW_PAYLOAD, user), round, words);
            message->uci[half] = (struct pusch_uci){
                ack_draw(&pusch_user(plan->settings, user)->ack, plan->format->ack.bits, words),
                words[3] & ((1U << plan->format->rank.bits) - 1)};
        }
        const struct pusch_user_plan *own = &plan->users[user];
        for (uint32_t q = 0; q < own->formats->count; q++) {
            struct codeword *codeword = &work->senders[user].codewords[q];
            message->harq[q] = (struct pusch_harq){{ALL_TRIALS}};
            codeword->content = (struct pusch_content){0};
            pusch_load_scrambling(own->scrambling[q], &own->formats->of[q], in_subframe,
                                  codeword->scrambling);
        }
    }
    return work->messages;
}

/* False if the user's message is the one that was scrambled before. */
static bool scramble(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user)
{
    const struct pusch_message *message = &work->messages[user];
    const struct pusch_formats *formats = plan->users[user].formats;
    struct pusch_content content = {0};
    for (uint32_t half = 0; half < 2; half++) {
        const struct pusch_uci *uci = &message->uci[half];
        content.with_ack |= slice_of(uci->ack.present, half);
        for (uint32_t bit = 0; bit < 2; bit++) {
            content.ack[bit] |= slice_of((vmask)(uci->ack.bits << (31 - bit)), half);
            content.rank[bit] |= slice_of((vmask)(uci->rank << (31 - bit)), half);
        }
    }
    bool changed = false;
    for (uint32_t q = 0; q < formats->count; q++) {
        struct codeword *codeword = &work->senders[user].codewords[q];
        harq_versions(plan, &message->harq[q], content.in_version);
        if (memcmp(&content, &codeword->content, sizeof content) == 0)
            continue;
        codeword->content = content;
        pusch_scramble(&formats->of[q], &content, codeword->coded, codeword->scrambling,
                       codeword->scrambled);
        changed = true;
    }
    return changed;
}

struct waveform_traffic pusch_traffic(const struct pusch_plan *plan, struct pusch_workspace *work,
                                      bool onto_noise)
{
    const size_t sources = plan->settings->layer_count;
    for (size_t i = 0; i < sources; i++)
        work->sources[i] = (struct waveform_source){
            pusch_user(plan->settings, plan->layers[i].user)->band, work->layers[i].sent,
            &work->layers[i].path, lane_splat_int(-1)};
    for (size_t b = 0; b < plan->settings->band_count; b++)
        work->sinks[b] = (struct waveform_sink){
            b, onto_noise ? work->arrivals[b].noise : work->arrivals[b].signal,
            pusch_elements(plan->format)};
    return (struct waveform_traffic){sources, plan->settings->band_count, work->sources,
                                     work->sinks};
}

static void modulate(const struct pusch_layer_plan *own, struct pusch_workspace *work,
                     vint subframes, const struct layer *layer)
{
    const struct codeword *codeword = &work->senders[own->user].codewords[own->codeword];
    pusch_load_reference(own->reference, own->format, subframes, layer->reference);
    pusch_modulate(own->format, codeword->scrambled, own->in_codeword, work->half, layer->reference,
                   work->row, layer->sent);
    slice sending = 0;
    for (size_t version = 0; version < PUSCH_REDUNDANCY_VERSIONS; version++)
        sending |= codeword->content.in_version[version];
    const vmask silent = slice_mask(~sending, work->half);
    for (size_t i = 0, count = lane_any(silent) ? pusch_elements(own->format) : 0; i < count; i++)
        layer->sent[i] = vc_scale(layer->sent[i], lane_keep(~silent, lane_splat(1.0F)));
}

/* Data and reference signals are precoded alike, so a layer meets its ports' summed channels. */
static void open_paths(const struct pusch_plan *plan, struct pusch_workspace *work,
                       struct batch batch, uint32_t index)
{
    const struct pusch_user *user = pusch_user(plan->settings, index);
    const struct pusch_user_plan *own = &plan->users[index];
    const size_t stride = fading_gain_count(&plan->fading);
    const size_t count =
        (size_t)plan->antennas * plan->fading.terms * plan->fading.config.profile.taps;
    struct sender *sender = &work->senders[index];
    sender->draw = path_draw(&user->path, batch, index);
    fading_draw_ports(&plan->fading, &own->mixing, batch, index, work->round, work->port_gains);
    for (uint32_t port = 0; port < own->mixing.ports; port++)
        fading_steer(&plan->fading, user->first_port + port, &work->port_gains[port * stride]);
    for (int32_t layer = 0; layer < user->rank; layer++) {
        struct path *path = &work->layers[user->layer_offset + (uint32_t)layer].path;
        path_place(path, &sender->draw);
        memset(path->gains, 0, count * sizeof *path->gains);
        for (size_t port = 0; port < own->mixing.ports; port++) {
            const float complex weight = own->precoder.of[port][layer];
            for (size_t i = 0; weight != 0 && i < count; i++)
                path->gains[i] = vc_mul_add(work->port_gains[port * stride + i], vc_splat(weight),
                                            path->gains[i]);
        }
    }
}

LANE_INLINE void add_row(const vcomplex *channel, const vcomplex *sent, size_t count, bool is_first,
                         vcomplex *signal)
{
    for (size_t k = 0; k < count; k++)
        signal[k] =
            is_first ? vc_mul(channel[k], sent[k]) : vc_mul_add(channel[k], sent[k], signal[k]);
}

/* One SC-FDMA symbol at a time, so that the sum stays in the cache while the layers are added. */
static void add_layers(const struct pusch_plan *plan, const struct pusch_workspace *work,
                       size_t band)
{
    const struct pusch_band *shared = &plan->settings->bands[band];
    const size_t count = plan->format->subcarriers;
    const size_t elements = pusch_elements(plan->format);
    for (size_t symbol = 0, first = 0; first < elements; symbol++, first += count) {
        for (size_t antenna = 0; antenna < plan->antennas; antenna++) {
            vcomplex *signal = &work->arrivals[band].signal[antenna * elements + first];
            for (size_t i = 0; i < shared->layer_count; i++) {
                const struct layer *layer = &work->layers[shared->layer_indices[i]];
                add_row(&layer->channel[pusch_channel_at(plan, antenna, symbol)],
                        &layer->sent[first], count, i == 0, signal);
            }
        }
    }
}

/* Channel and noise for one half. */
static void pusch_fade(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t half)
{
    const struct batch batch = half_of(work->pair, half);
    const size_t elements = pusch_elements(plan->format);
    work->half = half;
    for (uint32_t index = 0; index < plan->settings->users.count; index++) {
        const struct pusch_user *user = pusch_user(plan->settings, index);
        const struct layer *layers = &work->layers[user->layer_offset];
        open_paths(plan, work, batch, index);
        for (int32_t i = 0; i < user->rank; i++)
            grid_respond(&plan->grids[user->band], &layers[i].path, layers[i].channel,
                         pusch_channel_at(plan, 1, 0));
        for (uint32_t antenna = 0; user->first_layer == 0 && antenna < plan->antennas; antenna++)
            random_gaussians(stream_of(batch, DRAW_NOISE, index * CHANNEL_MOST_ANTENNAS + antenna),
                             work->round * (uint32_t)elements, elements,
                             &work->arrivals[user->band].noise[antenna * elements]);
    }
}

void pusch_send(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t half)
{
    bool changed = work->half != half;
    if (changed)
        pusch_fade(plan, work, half);
    for (size_t user = 0; user < plan->settings->users.count; user++)
        changed |= scramble(plan, work, user);
    work->is_heard = false;
    if (!changed)
        return;
    vint subframes = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        subframes[lane] = (int32_t)subframe_of(plan, work, half * LANES + lane);
    for (size_t i = 0; i < plan->settings->layer_count; i++)
        modulate(&plan->layers[i], work, subframes, &work->layers[i]);
    for (size_t band = 0; !work->waveform && band < plan->settings->band_count; band++)
        add_layers(plan, work, band);
    if (work->waveform) {
        const struct waveform_traffic traffic = pusch_traffic(plan, work, false);
        waveform_propagate(&plan->waveform, work->waveform, &traffic);
    }
}

struct cut_view pusch_send_trial(const struct pusch_plan *plan, struct pusch_workspace *work,
                                 uint64_t trial)
{
    pusch_encode(plan, work, pair_holding(plan->setup->seed, trial), NULL);
    pusch_open(plan, work, 0);
    pusch_send(plan, work, half_holding(trial));
    return (struct cut_view){&pusch_cut, plan, work, 0, plan->setup->noise_amplitudes[0]};
}
