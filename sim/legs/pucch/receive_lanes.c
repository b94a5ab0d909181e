/* Hands a batch to the receiver, in the way that its descriptor asks for. */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/pucch/stages_lanes.h"

static const vcomplex *tell_expected(const void *genie, uint32_t user)
{
    const struct cut_view *view = genie;
    return pucch_respond(view->plan, view->work, user, true);
}

static vcomplex symbol_from_bits(const struct pucch_plan *plan, const struct array *answer,
                                 uint32_t user)
{
    const size_t first = user * answer->shape[1];
    const vfloat soft[2] = {take_soft_bit(answer, first),
                            take_soft_bit(answer, first + answer->shape[1] - 1)};
    return pucch_soft_symbol(pucch_labelling(plan), soft);
}

static void combine_with_estimate(const struct pucch_plan *plan, struct pucch_workspace *work,
                                  const struct pucch_reception *reception,
                                  const struct array *channel, uint32_t user,
                                  struct pucch_reading *reading)
{
    const size_t elements = plan->allocation.elements;
    const size_t count = plan->allocation.antennas * elements;
    vcomplex *reference = work->transmissions[0].sent;
    pucch_transmit_reference(plan, work, user, reference);
    for (size_t i = 0; i < count; i++)
        work->expected[i] =
            vc_mul(take_complex(channel, user * count + i), reference[i % elements]);
    pucch_combine(&plan->allocation, reception, user, work->expected, reading);
}

/* One point through a receiver in plain C. Without `presence`, every user counts as present. */
static void read_by_adapter(const struct pucch_plan *plan, struct pucch_workspace *work,
                            const struct pucch_reception *reception, struct pucch_reading *readings)
{
    work->heard = reception->signal;
    adapter_receive(work->adapter,
                    &(struct cut_view){&pucch_cut, plan, work,
                                       .noise_amplitude = reception->noise_amplitudes[0]});
    work->heard = NULL;
    const struct array *q = adapter_answer(work->adapter, "q");
    const struct array *channel = adapter_answer(work->adapter, "channel");
    const struct array *presence = adapter_answer(work->adapter, "presence");
    const struct array *llr = adapter_answer(work->adapter, "llr");
    const struct array *bits = llr ? llr : adapter_answer(work->adapter, "bits");
    if (plan->settings->selects && !presence)
        adapter_refuse(work->adapter, "must give 'presence': it picks the terminal's resource");
    if (plan->settings->alphabet == ALPHABET_ANY_PHASE && bits)
        adapter_refuse(work->adapter, "must give 'q' or 'channel': two bits do not label the "
                                      "points of this scheme");
    for (uint32_t user = reception->first_user; user < reception->end_user; user++) {
        readings[user] = (struct pucch_reading){.energy = presence ? take_real(presence, user)
                                                                   : lane_splat(INFINITY)};
        if (q)
            readings[user].q = take_complex(q, user);
        else if (bits)
            readings[user].q = symbol_from_bits(plan, bits, user);
        else if (channel)
            combine_with_estimate(plan, work, reception, channel, user, &readings[user]);
    }
}

/* One point through vector code whose front end is not linear. */
static void read_sum(const struct pucch_plan *plan, struct pucch_workspace *work,
                     struct pucch_reception reception, struct pucch_reading *readings)
{
    const vfloat amplitude = lane_splat(reception.noise_amplitudes[0]);
    for (size_t i = 0; i < pucch_grid_size(plan); i++)
        work->received[i] = vc_scale_add(reception.noise[i], amplitude, reception.signal[i]);
    reception.signal = work->received;
    reception.noise = work->zeros;
    static const float untold = 0;
    if (!receiver_is_told(plan->settings->receiver.choice.chosen, "noise_variance"))
        reception.noise_amplitudes = &untold;
    plan->stages->receive(work->receiver, &reception, readings);
}

const struct pucch_reading *pucch_read(const struct pucch_plan *plan, struct pucch_workspace *work,
                                       struct pucch_reception reception)
{
    const struct receiver *receiver = plan->settings->receiver.choice.chosen;
    const struct cut_view view = {&pucch_cut, plan, work};
    reception.noise = work->noise;
    reception.sequence = work->sequences[0];
    reception.rotations = work->rotations;
    if (receiver_is_told(receiver, "channel")) {
        reception.expected = tell_expected;
        reception.genie = &view;
    }
    work->is_decided = false;
    if (plan->stages && receiver->linear_front_end) {
        plan->stages->receive(work->receiver, &reception, work->readings);
        return work->readings;
    }
    const size_t points = reception.point_count;
    struct pucch_reading *one = &work->readings[points * plan->settings->measured_end];
    reception.point_count = 1;
    for (size_t point = 0; point < points; point++, reception.noise_amplitudes++) {
        if (plan->stages)
            read_sum(plan, work, reception, one);
        else
            read_by_adapter(plan, work, &reception, one);
        for (uint32_t user = reception.first_user; user < reception.end_user; user++)
            work->readings[user * points + point] = one[user];
    }
    return work->readings;
}

const struct pucch_reading *pucch_receive(const struct pucch_plan *plan,
                                          struct pucch_workspace *work,
                                          const float *noise_amplitudes, size_t point_count)
{
    return pucch_read(plan, work,
                      (struct pucch_reception){work->signal, .point_count = point_count,
                                               .noise_amplitudes = noise_amplitudes,
                                               .end_user = plan->settings->measured_end});
}
