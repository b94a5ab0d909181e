/* From one user's resource elements to its payload. */
#include "sim/links/pusch/stages_lanes.h"

static bool holds_ack(const struct pusch_format *format, uint32_t column)
{
    return memchr(format->ack.columns, (int)column, PUSCH_CONTROL_COLUMNS) != NULL;
}

static vfloat squared_distance(const struct pusch_plan *plan, const vcomplex *estimate,
                               const vcomplex *truth)
{
    const size_t count = plan->format.subcarriers;
    vfloat sum = {0};
    for (size_t antenna = 0; antenna < plan->antennas; antenna++)
        for (size_t k = 0; k < count; k++)
            sum += vc_energy(vc_sub(estimate[antenna * count + k],
                                    truth[antenna * pusch_elements(&plan->format) + k]));
    return sum;
}

vfloat stages_equalise(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                       float noise_amplitude, bool only_ack)
{
    const struct pusch_format *format = &plan->format;
    const struct sender *sender = &work->senders[user];
    const struct pusch_reception reception = {plan->antennas, sender->signal, sender->noise,
                                              noise_amplitude};
    const bool ideal = plan->settings->receiver.estimator == PUSCH_IDEAL;
    vfloat error = {0};
    if (!ideal)
        pusch_estimate(&work->estimator, &reception, sender->reference);
    for (uint32_t column = 0; column < format->columns; column++) {
        const uint32_t symbol = pusch_column_symbol(format, column);
        const vcomplex *truth = &sender->channel[(size_t)symbol * format->subcarriers];
        if (only_ack && !holds_ack(format, column))
            continue;
        if (ideal) {
            pusch_equalise(format, &reception, column, truth, pusch_elements(format),
                           lane_splat(noise_amplitude * noise_amplitude), work->row,
                           &work->equalised);
            continue;
        }
        pusch_estimate_at(&work->estimator, plan->antennas, symbol, work->estimate);
        pusch_equalise(format, &reception, column, work->estimate, format->subcarriers,
                       work->estimator.noise_power, work->row, &work->equalised);
        if (!only_ack && work->round == 0)
            error += squared_distance(plan, work->estimate, truth);
    }
    return error / (sender->path.amplitude * sender->path.amplitude *
                    (float)(plan->antennas * pusch_symbols(format)));
}

struct reception stages_receive(const struct pusch_plan *plan, struct pusch_workspace *work,
                                size_t user, size_t point, struct process *process)
{
    const struct pusch_format *format = &plan->format;
    const slice *scrambling = work->senders[user].scrambling;
    const vfloat squared_error =
        stages_equalise(plan, work, user, plan->noise_amplitudes[point], false);
    const struct control_reading ack =
        pusch_read_control(format, &format->ack, &work->equalised, scrambling, work->half, 0);
    const struct reception reception = {
        {ack.bits, ack.evidence > plan->dtx_thresholds[point]},
        ack.evidence,
        squared_error,
        pusch_read_control(format, &format->rank, &work->equalised, scrambling, work->half, 0)
            .bits};
    pusch_demap(format, &work->equalised, scrambling, work->half,
                plan->settings->versions[work->round], reception.ack.present, process->buffer.soft);
    return reception;
}

struct decoding stages_decode(const struct pusch_plan *plan, struct pusch_workspace *work,
                              size_t user, struct process *process)
{
    const struct transport_block *transport = &plan->format.transport;
    struct decoding decoding = {
        transport_decode(transport, work->decoder, (uint32_t)plan->settings->receiver.iterations,
                         process->open, &process->buffer, work->decoded, work->scratch)};
    decoding.wrong =
        process->open & slice_count_errors(work->decoded, work->senders[user].payload,
                                           transport->payload_bits, decoding.wrong_bits);
    process->delivered |= decoding.passed & ~decoding.wrong;
    process->open &= ~decoding.passed;
    return decoding;
}
