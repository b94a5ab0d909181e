/* Asks a receiver in plain C, and brings its answers into vector lanes. */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/pusch/stages_lanes.h"

/* Only a channel leaves equalised symbols, in which the leg can read the control information. */
static void require_control(const struct pusch_plan *plan, const struct pusch_workspace *work)
{
    const struct answers *answers = &work->answers;
    const char *given = answers->bits ? "bits" : "llr";
    if (plan->format->ack.bits > 0 && !answers->ack)
        adapter_refuse(work->adapter,
                       "must give 'ack' beside '%s', because the PUSCH carries HARQ-ACK", given);
    if (pusch_detects_dtx(plan->settings) && !answers->presence)
        adapter_refuse(work->adapter,
                       "must give 'presence' beside '%s', unless receiver.dtx is none", given);
    if (plan->format->rank.bits > 0 && !answers->ri)
        adapter_refuse(work->adapter,
                       "must give 'ri' beside '%s', because the PUSCH carries a rank indication",
                       given);
}

void pusch_ask_receiver(const struct pusch_plan *plan, struct pusch_workspace *work)
{
    struct adapter *adapter = work->adapter;
    adapter_receive(adapter, &(struct cut_view){&pusch_cut, plan, work,
                                                .noise_amplitude = work->noise_amplitude});
    work->answers =
        (struct answers){adapter_answer(adapter, "bits"),    adapter_answer(adapter, "llr"),
                         adapter_answer(adapter, "channel"), adapter_answer(adapter, "ack"),
                         adapter_answer(adapter, "ri"),      adapter_answer(adapter, "presence")};
    if (work->answers.bits || work->answers.llr)
        require_control(plan, work);
    if (work->answers.presence && plan->detector->threshold &&
        isnan(plan->settings->receiver.dtx_threshold))
        adapter_refuse(
            adapter,
            "gives 'presence', for which the threshold formula of %s does not hold; leave "
            "receiver.dtx out to calibrate a threshold, or give receiver.dtx_threshold",
            plan->detector->part.name);
}

static vmask take_bit(const struct array *answer, size_t element)
{
    return take_soft_bit(answer, element) < 0.0F;
}

vuint pusch_take_control(const struct array *answer, size_t user)
{
    vuint bits = {0};
    for (uint32_t bit = 0; bit < answer->shape[1]; bit++)
        bits |= (vuint)take_bit(answer, user * answer->shape[1] + bit) & 1U << bit;
    return bits;
}

struct pusch_responses pusch_take_channel(const struct pusch_workspace *work,
                                          const struct pusch_band *band)
{
    const struct array *answer = work->answers.channel;
    const size_t count = answer->size / answer->shape[0];
    struct pusch_responses responses = {.antenna_stride = count / answer->shape[1],
                                        .symbol_stride = answer->shape[3]};
    for (size_t layer = 0; layer < band->layer_count; layer++) {
        vcomplex *own = &work->given_channel[layer * count];
        for (size_t i = 0; i < count; i++)
            own[i] = take_complex(answer, band->layer_indices[layer] * count + i);
        responses.of[layer] = own;
    }
    return responses;
}

const vfloat *pusch_take_ratios(const struct pusch_plan *plan, const struct pusch_workspace *work,
                                size_t user, uint32_t codeword)
{
    const struct pusch_user *own = pusch_user(plan->settings, user);
    const struct pusch_format *format = &plan->users[user].formats->of[codeword];
    const size_t symbols = pusch_symbols(format);
    const size_t first = own->layer_offset + lte_first_layer((uint32_t)own->rank, codeword);
    vfloat *out = work->given_ratios;
    for (size_t place = 0; place < symbols; place++)
        for (size_t layer = first; layer < first + format->layers; layer++)
            for (size_t bit = 0; bit < format->symbol_bits; bit++)
                *out++ = take_soft_bit(work->answers.llr,
                                       (layer * symbols + place) * format->symbol_bits + bit);
    return work->given_ratios;
}

void pusch_take_payload(const struct pusch_plan *plan, const struct pusch_workspace *work,
                        size_t user, uint32_t codeword, struct pusch_process *process)
{
    const struct array *answer = work->answers.bits;
    const size_t first =
        (pusch_user(plan->settings, user)->codeword_offset + codeword) * answer->shape[1];
    const slice half = slice_of(lane_splat_int(-1), work->half);
    for (size_t i = 0; i < plan->users[user].formats->of[codeword].transport.payload_bits; i++)
        process->given[i] =
            (process->given[i] & ~half) | slice_of(take_bit(answer, first + i), work->half);
    process->decided |= half;
}
