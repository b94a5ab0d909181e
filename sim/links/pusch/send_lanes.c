/* From the payload to the receiver's resource elements. */
#include "channel/grid_lanes.h"
#include "phy/lte/pusch_tx_lanes.h"
#include "sim/links/pusch/stages_lanes.h"

void pusch_encode(const struct pusch_plan *plan, struct pusch_workspace *work, struct batch pair)
{
    work->pair = pair;
    for (uint32_t user = 0; user < plan->settings->users.count; user++) {
        const struct pusch_formats *formats = plan->users[user].formats;
        for (uint32_t q = 0; q < formats->count; q++) {
            const struct transport_block *transport = &formats->of[q].transport;
            const struct codeword *codeword = &work->senders[user].codewords[q];
            const slice *fixed = plan->users[user].payloads[q];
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

static void scramble(const struct pusch_plan *plan, struct sender *sender, size_t user, uint32_t q)
{
    const struct codeword *codeword = &sender->codewords[q];
    sender->content.coded = codeword->coded;
    pusch_scramble(&plan->users[user].formats->of[q], &sender->content, codeword->scrambling,
                   codeword->scrambled);
}

void pusch_start_round(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t round,
                       size_t silent)
{
    const struct pusch_format *format = plan->format;
    slice in_subframe[LTE_SUBFRAMES] = {0};
    work->round = round;
    for (uint32_t place = 0; place < PAIR_TRIALS; place++)
        in_subframe[subframe_of(plan, work, place)] |= 1U << place;
    for (uint32_t user = 0; user < plan->settings->users.count; user++) {
        struct sender *sender = &work->senders[user];
        struct pusch_content content = {0};
        content.in_version[plan->settings->versions[0]] = ALL_TRIALS;
        for (uint32_t half = 0; half < 2; half++) {
            vuint words[4];
            random_words(stream_of(half_of(work->pair, half), DRAW_PAYLOAD, user), round, words);
            sender->ack[half] =
                ack_draw(&pusch_user(plan->settings, user)->ack, format->ack.bits, words);
            sender->rank[half] = words[3] & ((1U << format->rank.bits) - 1);
            content.with_ack |= user != silent ? slice_of(sender->ack[half].present, half) : 0;
            for (uint32_t bit = 0; bit < 2; bit++) {
                content.ack[bit] |= slice_of((vmask)(sender->ack[half].bits << (31 - bit)), half);
                content.rank[bit] |= slice_of((vmask)(sender->rank[half] << (31 - bit)), half);
            }
        }
        sender->content = content;
        const struct pusch_user_plan *own = &plan->users[user];
        for (uint32_t q = 0; q < own->formats->count; q++) {
            pusch_load_scrambling(own->scrambling[q], &own->formats->of[q], in_subframe,
                                  sender->codewords[q].scrambling);
            scramble(plan, sender, user, q);
        }
    }
}

void pusch_retransmit(const struct pusch_plan *plan, struct pusch_workspace *work,
                      const struct recipient *recipients)
{
    for (size_t user = 0; user < plan->settings->users.count; user++) {
        for (uint32_t q = 0; q < plan->users[user].formats->count; q++) {
            process_versions(plan, &recipients[user].processes[q],
                             work->senders[user].content.in_version);
            scramble(plan, &work->senders[user], user, q);
        }
    }
}

struct waveform_traffic pusch_traffic(const struct pusch_plan *plan, struct pusch_workspace *work,
                                      bool onto_noise)
{
    size_t sources = 0;
    for (size_t i = 0; i < plan->settings->users.count; i++) {
        const struct pusch_user *user = pusch_user(plan->settings, i);
        const struct layer *layers = work->senders[i].layers;
        for (int32_t layer = 0; layer < user->rank; layer++)
            work->sources[sources++] = (struct waveform_source){
                user->band, layers[layer].sent, &layers[layer].path, lane_splat_int(-1)};
    }
    for (size_t b = 0; b < plan->settings->band_count; b++)
        work->sinks[b] = (struct waveform_sink){
            b, onto_noise ? work->arrivals[b].noise : work->arrivals[b].signal,
            pusch_elements(plan->format)};
    return (struct waveform_traffic){sources, plan->settings->band_count, work->sources,
                                     work->sinks};
}

static void modulate(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                     vint subframes)
{
    const struct pusch_user_plan *own = &plan->users[user];
    const struct sender *sender = &work->senders[user];
    for (uint32_t q = 0, at = 0; q < own->formats->count; q++) {
        const struct pusch_format *format = &own->formats->of[q];
        for (uint32_t layer = 0; layer < format->layers; layer++, at++) {
            pusch_load_reference(own->references[at], format, subframes,
                                 sender->layers[at].reference);
            pusch_modulate(format, sender->codewords[q].scrambled, layer, work->half,
                           sender->layers[at].reference, work->row, sender->layers[at].sent);
        }
    }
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
        struct path *path = &sender->layers[layer].path;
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
            for (size_t i = 0; i < shared->user_count; i++) {
                const struct layer *layers = work->senders[shared->users[i]].layers;
                for (int32_t layer = 0; layer < pusch_user(plan->settings, shared->users[i])->rank;
                     layer++)
                    add_row(&layers[layer].channel[pusch_channel_at(plan, antenna, symbol)],
                            &layers[layer].sent[first], count, i == 0 && layer == 0, signal);
            }
        }
    }
}

void pusch_fade(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t half)
{
    const struct batch batch = half_of(work->pair, half);
    const size_t elements = pusch_elements(plan->format);
    work->half = half;
    for (uint32_t index = 0; index < plan->settings->users.count; index++) {
        const struct pusch_user *user = pusch_user(plan->settings, index);
        const struct layer *layers = work->senders[index].layers;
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

void pusch_send(const struct pusch_plan *plan, struct pusch_workspace *work)
{
    vint subframes = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        subframes[lane] = (int32_t)subframe_of(plan, work, work->half * LANES + lane);
    for (size_t user = 0; user < plan->settings->users.count; user++)
        modulate(plan, work, user, subframes);
    for (size_t band = 0; !work->waveform && band < plan->settings->band_count; band++)
        add_layers(plan, work, band);
    if (work->waveform) {
        const struct waveform_traffic traffic = pusch_traffic(plan, work, false);
        waveform_propagate(&plan->waveform, work->waveform, &traffic);
    }
}
