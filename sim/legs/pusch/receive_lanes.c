/* From the antennas to the users' control information and payloads, by the receiver's vector code
 * or from the answers of one in plain C. */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/pusch/stages_lanes.h"

void pusch_listen(const struct pusch_plan *plan, struct pusch_workspace *work,
                  float noise_amplitude)
{
    work->noise_amplitude = noise_amplitude;
    work->is_heard = true;
    work->equalised_band = NO_BAND;
    if (work->adapter)
        pusch_ask_receiver(plan, work);
}

static bool is_told(const struct pusch_plan *plan, const char *array)
{
    return receiver_is_told(plan->settings->receiver.choice.chosen, array);
}

static bool scores_estimate(const struct pusch_plan *plan, const struct pusch_workspace *work)
{
    return work->round == 0 && !work->only_ack &&
           (plan->stages ? !is_told(plan, "channel") : work->answers.channel != NULL);
}

static void equalise(const struct pusch_plan *plan, struct pusch_workspace *work, size_t index)
{
    const struct pusch_band *band = &plan->settings->bands[index];
    struct pusch_responses truth = {.antenna_stride = pusch_channel_at(plan, 1, 0),
                                    .symbol_stride = pusch_channel_at(plan, 0, 1)};
    struct pusch_reception reception = {plan->antennas,
                                        band->layer_count,
                                        work->arrivals[index].signal,
                                        work->arrivals[index].noise,
                                        work->noise_amplitude,
                                        band->layers,
                                        .responses = is_told(plan, "channel") ? &truth : NULL};
    for (size_t i = 0; i < band->layer_count; i++) {
        reception.references[i] = work->layers[band->layer_indices[i]].reference;
        truth.of[i] = work->layers[band->layer_indices[i]].channel;
    }
    struct pusch_equaliser equaliser = {plan->format, work->row,
                                        .truth = scores_estimate(plan, work) ? &truth : NULL,
                                        .only_ack = work->only_ack};
    struct pusch_responses given;
    if (plan->stages) {
        plan->stages->estimate(work->receiver, &reception, &equaliser.channel);
        equaliser.channel_at = plan->stages->channel_at;
        equaliser.source = work->receiver;
    } else {
        /* What the given channel leaves over would not do: least squares leave nothing. */
        if (is_told(plan, "noise_variance"))
            equaliser.channel.noise_power =
                lane_splat(work->noise_amplitude * work->noise_amplitude);
        else
            pusch_dmrs_estimator.estimate(work->receiver, &reception, &equaliser.channel);
        given = pusch_take_channel(work, band);
        equaliser.channel_at = pusch_responses_at;
        equaliser.source = &given;
    }
    pusch_equalise(&equaliser, &reception, work->equalised);
}

bool pusch_equalise_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user)
{
    const size_t band = pusch_user(plan->settings, user)->band;
    if (!plan->stages && !work->answers.channel)
        return false;
    if (work->equalised_band != band)
        equalise(plan, work, band);
    work->equalised_band = band;
    return true;
}

/* Fills codewords[], and gives their number. */
static uint32_t codewords_of(const struct pusch_plan *plan, const struct pusch_workspace *work,
                             size_t index, struct pusch_codeword *codewords)
{
    const struct pusch_user *user = pusch_user(plan->settings, index);
    const struct pusch_formats *formats = plan->users[index].formats;
    for (uint32_t q = 0; q < formats->count; q++)
        codewords[q] = (struct pusch_codeword){
            &formats->of[q],
            &work->equalised[user->first_layer + lte_first_layer((uint32_t)user->rank, q)],
            work->senders[index].codewords[q].scrambling, work->half};
    return formats->count;
}

struct control_reading pusch_read_ack(const struct pusch_plan *plan, struct pusch_workspace *work,
                                      size_t user, uint32_t rows_up)
{
    struct pusch_codeword codewords[LTE_MOST_CODEWORDS];
    struct control_reading reading = {0};
    if (pusch_equalise_user(plan, work, user))
        reading =
            plan->detector->read(codewords, codewords_of(plan, work, user, codewords), rows_up);
    if (work->answers.ack)
        reading.bits = pusch_take_control(work->answers.ack, user);
    if (work->answers.presence)
        reading.evidence = take_real(work->answers.presence, user);
    return reading;
}

static vuint read_rank(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user)
{
    struct pusch_codeword codewords[LTE_MOST_CODEWORDS];
    if (work->answers.ri)
        return pusch_take_control(work->answers.ri, user);
    if (!pusch_equalise_user(plan, work, user))
        return (vuint){0};
    return pusch_read_control(codewords, codewords_of(plan, work, user, codewords), CONTROL_RANK, 0)
        .bits;
}

static vfloat relative_error(const struct pusch_plan *plan, const struct pusch_workspace *work,
                             size_t index)
{
    const struct pusch_user *user = pusch_user(plan->settings, index);
    const vfloat amplitude = work->layers[user->layer_offset].path.amplitude;
    vfloat sum = {0};
    for (uint32_t layer = 0; layer < (uint32_t)user->rank; layer++)
        sum += work->equalised[user->first_layer + layer].squared_error;
    return sum / (amplitude * amplitude * plan->users[index].power *
                  (float)(plan->antennas * pusch_symbols(plan->format)));
}

/* From those ratios, or with NULL from the equalised symbols. */
static void add_soft_bits(const struct pusch_plan *plan, const struct pusch_codeword *codeword,
                          const vfloat *ratios, vmask erased, const struct pusch_process *process)
{
    slice in_version[PUSCH_REDUNDANCY_VERSIONS];
    harq_versions(plan, &process->harq, in_version);
    for (uint32_t version = 0; version < PUSCH_REDUNDANCY_VERSIONS; version++) {
        const vmask wanted = slice_mask(process->open & in_version[version], codeword->half);
        if (!lane_any(wanted))
            continue;
        if (ratios)
            pusch_add_ratios(codeword, ratios, version, wanted, erased, process->buffer.soft);
        else
            pusch_demap(codeword, version, wanted, erased, process->buffer.soft);
    }
}

static void receive_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                         size_t point, struct pusch_recipient *recipient)
{
    const bool equalised = pusch_equalise_user(plan, work, user);
    const struct control_reading ack = pusch_read_ack(plan, work, user, 0);
    recipient->uci =
        (struct pusch_uci){pusch_decide_ack(plan, ack, point), read_rank(plan, work, user)};
    recipient->evidence = ack.evidence;
    recipient->has_estimate = scores_estimate(plan, work);
    recipient->squared_error = relative_error(plan, work, user);
    struct pusch_codeword codewords[LTE_MOST_CODEWORDS];
    for (uint32_t q = 0, count = codewords_of(plan, work, user, codewords); q < count; q++) {
        if (work->answers.bits)
            pusch_take_payload(plan, work, user, q, &recipient->processes[q]);
        else if (equalised || work->answers.llr)
            add_soft_bits(plan, &codewords[q],
                          equalised ? NULL : pusch_take_ratios(plan, work, user, q),
                          recipient->uci.ack.present, &recipient->processes[q]);
    }
}

void pusch_receive(const struct pusch_plan *plan, struct pusch_workspace *work, size_t point,
                   struct pusch_recipient *recipients)
{
    work->awaiting = recipients;
    pusch_listen(plan, work, plan->setup->noise_amplitudes[point]);
    work->awaiting = NULL;
    for (size_t band = 0; band < plan->settings->band_count; band++) {
        for (size_t i = 0; i < plan->settings->bands[band].user_count; i++) {
            const uint32_t user = plan->settings->bands[band].users[i];
            if (lane_any(slice_mask(pusch_open_trials(&recipients[user]), work->half)))
                receive_user(plan, work, user, point, &recipients[user]);
        }
    }
}

struct pusch_decoding pusch_decode(const struct pusch_plan *plan, struct pusch_workspace *work,
                                   size_t user, uint32_t codeword, struct pusch_process *process)
{
    const struct transport_block *transport = &plan->users[user].formats->of[codeword].transport;
    const slice decided = process->open & process->decided;
    struct pusch_decoding decoding = {.checked = process->open & ~decided,
                                      .payload = work->decoded};
    if (decoding.checked)
        decoding.passed = transport_decode(
            transport, work->decoder, (uint32_t)plan->settings->receiver.iterations,
            decoding.checked, &process->buffer, work->decoded, work->scratch);
    for (size_t i = 0; decided && i < transport->payload_bits; i++)
        work->decoded[i] ^= (work->decoded[i] ^ process->given[i]) & decided;
    decoding.wrong =
        process->open & slice_count_errors(work->decoded,
                                           work->senders[user].codewords[codeword].payload,
                                           transport->payload_bits, decoding.wrong_bits);
    decoding.passed |= decided & ~decoding.wrong;
    process->decided = 0;
    return decoding;
}

void pusch_flush(const struct pusch_plan *plan, size_t user, uint32_t codeword, slice trials,
                 struct pusch_process *process)
{
    const struct transport_block *transport = &plan->users[user].formats->of[codeword].transport;
    if (trials == ALL_TRIALS)
        harq_buffer_clear(&process->buffer, transport);
    else if (trials)
        harq_buffer_forget(&process->buffer, transport, trials);
}
