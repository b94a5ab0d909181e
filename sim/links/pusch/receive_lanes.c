/* From a band's resource elements to its users' payloads. */
#include "phy/lte/pusch_cfar_lanes.h"
#include "sim/links/pusch/stages_lanes.h"

static bool holds_ack(const struct pusch_format *format, uint32_t column)
{
    return memchr(format->ack.columns, (int)column, PUSCH_CONTROL_COLUMNS) != NULL;
}

static vfloat squared_distance(const struct pusch_plan *plan, const vcomplex *estimate,
                               const vcomplex *truth)
{
    vfloat sum = {0};
    for (size_t antenna = 0; antenna < plan->antennas;
         antenna++, truth += pusch_channel_at(plan, 1, 0))
        for (size_t k = 0; k < LTE_RB_SUBCARRIERS; k++)
            sum += vc_energy(vc_sub(*estimate++, truth[k]));
    return sum;
}

/* All columns of one resource block, whose estimates then stay in the cache. */
static void detect_block(const struct pusch_plan *plan, struct pusch_workspace *work,
                         const struct pusch_reception *reception, const vcomplex *const *truths,
                         size_t first, bool only_ack)
{
    const struct pusch_format *format = plan->format;
    const bool estimates = plan->settings->receiver.estimator == PUSCH_BEST;
    const float amplitude = reception->noise_amplitude;
    struct pusch_channel channel = {
        .stride = estimates ? LTE_RB_SUBCARRIERS : pusch_channel_at(plan, 1, 0),
        .noise_power = estimates ? work->estimator.disturbance : lane_splat(amplitude * amplitude)};
    for (uint32_t column = 0; column < format->columns; column++) {
        const uint32_t symbol = pusch_column_symbol(format, column);
        if (only_ack && !holds_ack(format, column))
            continue;
        for (uint32_t layer = 0; layer < reception->layers; layer++) {
            const vcomplex *truth = &truths[layer][pusch_channel_at(plan, 0, symbol) + first];
            vcomplex *estimate =
                &work->estimate[(size_t)layer * plan->antennas * LTE_RB_SUBCARRIERS];
            channel.of[layer] = estimates ? estimate : truth;
            if (estimates)
                pusch_estimate_at(&work->estimator, plan->antennas, layer, symbol, first, estimate);
            if (estimates && !only_ack && work->round == 0)
                work->squared_errors[layer] += squared_distance(plan, estimate, truth);
        }
        pusch_detect(format, reception, column, first, &channel, work->equalised);
    }
}

void pusch_equalise_band(const struct pusch_plan *plan, struct pusch_workspace *work, size_t band,
                         float noise_amplitude, bool only_ack)
{
    const struct pusch_format *format = plan->format;
    const struct pusch_band *shared = &plan->settings->bands[band];
    const vcomplex *references[LTE_MOST_LAYERS];
    const vcomplex *truths[LTE_MOST_LAYERS];
    struct pusch_reception reception = {plan->antennas, 0, work->arrivals[band].signal,
                                        work->arrivals[band].noise, noise_amplitude};
    for (size_t i = 0; i < shared->user_count; i++) {
        const struct layer *layers = work->senders[shared->users[i]].layers;
        for (int32_t layer = 0; layer < pusch_user(plan->settings, shared->users[i])->rank;
             layer++) {
            references[reception.layers] = layers[layer].reference;
            truths[reception.layers++] = layers[layer].channel;
        }
    }
    memset(work->squared_errors, 0, sizeof work->squared_errors);
    if (plan->settings->receiver.estimator == PUSCH_BEST)
        pusch_estimate(&work->estimator, &reception, shared->layers, references);
    for (size_t first = 0; first < format->subcarriers; first += LTE_RB_SUBCARRIERS)
        detect_block(plan, work, &reception, truths, first, only_ack);
    for (uint32_t layer = 0; layer < reception.layers; layer++)
        for (uint32_t column = 0; column < format->columns; column++)
            if (!only_ack || holds_ack(format, column))
                pusch_despread(format, column, work->row, &work->equalised[layer]);
}

static struct pusch_codeword codeword_of(const struct pusch_plan *plan,
                                         const struct pusch_workspace *work, size_t index,
                                         uint32_t q)
{
    const struct pusch_user *user = pusch_user(plan->settings, index);
    return (struct pusch_codeword){
        &plan->users[index].formats->of[q],
        &work->equalised[user->first_layer + lte_first_layer((uint32_t)user->rank, q)],
        work->senders[index].codewords[q].scrambling, work->half};
}

struct control_reading pusch_read_user(const struct pusch_plan *plan,
                                       const struct pusch_workspace *work, size_t user,
                                       enum control_kind kind, uint32_t rows_up)
{
    const struct pusch_codeword codewords[] = {codeword_of(plan, work, user, 0),
                                               codeword_of(plan, work, user, 1)};
    const uint32_t count = plan->users[user].formats->count;
    struct control_reading reading = pusch_read_control(codewords, count, kind, rows_up);
    if (kind == CONTROL_ACK && plan->settings->receiver.dtx == PUSCH_DTX_CFAR)
        reading.evidence = pusch_cfar_statistic(codewords, count, reading.bits);
    return reading;
}

static vfloat relative_error(const struct pusch_plan *plan, const struct pusch_workspace *work,
                             size_t index)
{
    const struct pusch_user *user = pusch_user(plan->settings, index);
    const vfloat amplitude = work->senders[index].layers[0].path.amplitude;
    vfloat sum = {0};
    for (uint32_t layer = 0; layer < (uint32_t)user->rank; layer++)
        sum += work->squared_errors[user->first_layer + layer];
    return sum / (amplitude * amplitude * plan->users[index].power *
                  (float)(plan->antennas * pusch_symbols(plan->format)));
}

struct reception pusch_receive(const struct pusch_plan *plan, const struct pusch_workspace *work,
                               size_t user, size_t point, struct recipient *recipient)
{
    const struct control_reading ack = pusch_read_user(plan, work, user, CONTROL_ACK, 0);
    const struct reception reception = {{ack.bits, ack.evidence > plan->dtx_thresholds[point]},
                                        ack.evidence,
                                        relative_error(plan, work, user),
                                        pusch_read_user(plan, work, user, CONTROL_RANK, 0).bits};
    for (uint32_t q = 0; q < plan->users[user].formats->count; q++) {
        const struct pusch_codeword codeword = codeword_of(plan, work, user, q);
        const struct process *process = &recipient->processes[q];
        slice in_version[PUSCH_REDUNDANCY_VERSIONS];
        process_versions(plan, process, in_version);
        for (uint32_t version = 0; version < PUSCH_REDUNDANCY_VERSIONS; version++) {
            const vmask wanted = slice_mask(process->open & in_version[version], work->half);
            if (lane_any(wanted))
                pusch_demap(&codeword, version, wanted, reception.ack.present,
                            process->buffer.soft);
        }
    }
    return reception;
}

void pusch_open_processes(const struct pusch_plan *plan, size_t user, slice trials,
                          struct recipient *recipient)
{
    const struct pusch_formats *formats = plan->users[user].formats;
    for (uint32_t q = 0; q < formats->count; q++) {
        recipient->processes[q] =
            (struct process){recipient->processes[q].buffer, trials, {ALL_TRIALS}};
        if (trials)
            harq_buffer_clear(&recipient->processes[q].buffer, &formats->of[q].transport);
    }
    memset(recipient->events, 0, sizeof recipient->events);
    memset(recipient->opportunities, 0, sizeof recipient->opportunities);
}

struct decoding pusch_decode(const struct pusch_plan *plan, struct pusch_workspace *work,
                             size_t user, uint32_t codeword, struct process *process)
{
    const struct transport_block *transport = &plan->users[user].formats->of[codeword].transport;
    struct decoding decoding = {
        transport_decode(transport, work->decoder, (uint32_t)plan->settings->receiver.iterations,
                         process->open, &process->buffer, work->decoded, work->scratch)};
    decoding.wrong =
        process->open & slice_count_errors(work->decoded,
                                           work->senders[user].codewords[codeword].payload,
                                           transport->payload_bits, decoding.wrong_bits);
    const uint32_t most = (uint32_t)plan->settings->pusch.max_transmissions;
    slice ended = 0;
    for (uint32_t k = most; k-- > 0;) {
        const slice sent = process->in_transmission[k] & process->open;
        decoding.ended[k] = k + 1 == most ? sent : sent & decoding.passed;
        ended |= decoding.ended[k];
        process->in_transmission[k] &= ~sent;
        if (k + 1 < most)
            process->in_transmission[k + 1] |= sent & ~decoding.passed;
    }
    process->in_transmission[0] |= ended;
    const struct harq_span span = pusch_span(plan->settings);
    if (work->round + 1 >= span.first_counted + span.counted)
        process->open &= ~ended;
    else if (ended)
        harq_buffer_forget(&process->buffer, transport, ended);
    return decoding;
}
