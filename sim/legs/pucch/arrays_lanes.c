/* The PUCCH's cut at the antennas. */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/pucch/stages_lanes.h"

static void measure(const void *memory, struct dimension dimensions[CUT_MOST_DIMENSIONS])
{
    const struct pucch_plan *plan = memory;
    const struct dimension lengths[] = {
        {"block", plan->allocation.block_count}, {"antenna", plan->allocation.antennas},
        {"symbol", plan->numerology.symbols},    {"subcarrier", LTE_RB_SUBCARRIERS},
        {"user", plan->allocation.user_count},   {"bit", pucch_bits(pucch_labelling(plan))}};
    memcpy(dimensions, lengths, sizeof lengths);
}

static void fill_received(const struct cut_view *view, struct array_writer *out)
{
    const struct pucch_workspace *work = view->work;
    put_received(out, work->heard ? work->heard : work->signal, work->noise, view->noise_amplitude,
                 out->array->size);
}

static void fill_signal(const struct cut_view *view, struct array_writer *out)
{
    put_complex(out, ((const struct pucch_workspace *)view->work)->signal, out->array->size);
}

static void fill_noise(const struct cut_view *view, struct array_writer *out)
{
    put_complex(out, ((const struct pucch_workspace *)view->work)->noise, out->array->size);
}

static void fill_reference(const struct cut_view *view, struct array_writer *out)
{
    const struct pucch_plan *plan = view->plan;
    struct pucch_workspace *work = view->work;
    for (uint32_t user = 0; user < plan->allocation.user_count; user++) {
        pucch_transmit_reference(plan, work, user, work->expected);
        put_complex(out, work->expected, plan->allocation.elements);
    }
}

static void fill_channel(const struct cut_view *view, struct array_writer *out)
{
    const struct pucch_allocation *allocation =
        &((const struct pucch_plan *)view->plan)->allocation;
    for (uint32_t user = 0; user < allocation->user_count; user++)
        put_complex(out, pucch_respond(view->plan, view->work, user, false),
                    allocation->antennas * allocation->elements);
}

static void fill_is_data(const struct cut_view *view, struct array_writer *out)
{
    const uint32_t symbols = ((const struct pucch_plan *)view->plan)->allocation.slot_symbols;
    for (uint32_t l = 0; l < LTE_SLOTS * symbols; l++)
        put_bits(out, (vuint)lane_splat_int(pucch_part_of(symbols, l % symbols) == PUCCH_DATA), 1);
}

static void fill_user_block(const struct cut_view *view, struct array_writer *out)
{
    const struct pucch_plan *plan = view->plan;
    for (uint32_t user = 0; user < plan->allocation.user_count; user++)
        put_integer(out, lane_splat_int((int32_t)plan->allocation.grants[user].block));
}

static void fill_assigned(const struct cut_view *view, struct array_writer *out)
{
    const struct pucch_plan *plan = view->plan;
    const struct pucch_message *messages = ((const struct pucch_workspace *)view->work)->messages;
    for (uint32_t user = 0; user < plan->allocation.user_count; user++)
        put_bits(out,
                 (vuint)messages[user].assigned & (uint32_t)plan->allocation.grants[user].own_cell,
                 1);
}

static void fill_ack(const struct cut_view *view, struct array_writer *out)
{
    const struct pucch_message *messages = ((const struct pucch_workspace *)view->work)->messages;
    for (size_t user = 0; user < out->array->shape[0]; user++)
        put_bits(out, messages[user].bits & (vuint)messages[user].sending,
                 (uint32_t)out->array->shape[1]);
}

static void fill_silent(const struct cut_view *view, struct array_writer *out)
{
    const struct pucch_message *messages = ((const struct pucch_workspace *)view->work)->messages;
    for (size_t user = 0; user < out->array->shape[0]; user++)
        put_bits(out, (vuint)~messages[user].sending, 1);
}

static struct ack_message decision_of(const struct cut_view *view, uint32_t user)
{
    const struct pucch_plan *plan = view->plan;
    struct pucch_workspace *work = view->work;
    struct ack_message decision = {0};
    if (!work->is_decided)
        pucch_receive(plan, work, &view->noise_amplitude, 1);
    work->is_decided = true;
    if (plan->allocation.grants[user].measured)
        decision.present =
            pucch_detect(plan->detector, &plan->thresholds[view->point], pucch_labelling(plan),
                         &work->readings[user], &decision.bits);
    return decision;
}

static void fill_decided_ack(const struct cut_view *view, struct array_writer *out)
{
    for (uint32_t user = 0; user < out->array->shape[0]; user++) {
        const struct ack_message decision = decision_of(view, user);
        put_bits(out, decision.bits & (vuint)decision.present, (uint32_t)out->array->shape[1]);
    }
}

static void fill_decided_dtx(const struct cut_view *view, struct array_writer *out)
{
    for (uint32_t user = 0; user < out->array->shape[0]; user++)
        put_bits(out, (vuint)~decision_of(view, user).present, 1);
}

/* clang-format off */
#define BLOCKS {"block", "antenna", "symbol", "subcarrier"}
#define CHANNELS {"user", "antenna", "symbol", "subcarrier"}

static const struct array_source arrays[] = {
    {{"received", ARRAY_OBSERVED, ARRAY_COMPLEX, BLOCKS,
      "The resource blocks that are in use, over both slots."}, fill_received},
    {{"reference", ARRAY_OBSERVED, ARRAY_COMPLEX, {"user", "symbol", "subcarrier"},
      "The user's grid for d(0) = +1, with its rotation, also when it is silent."}, fill_reference},
    {{"is_data", ARRAY_OBSERVED, ARRAY_BIT, {"symbol"},
      "1 for the symbols that carry d(0), and 0 for the reference symbols."}, fill_is_data},
    {{"user_block", ARRAY_OBSERVED, ARRAY_INTEGER, {"user"},
      "Which block of received holds the user."}, fill_user_block},
    {{"assigned", ARRAY_OBSERVED, ARRAY_BIT, {"user"},
      "1 if the user is of the own cell and has an assignment to answer."}, fill_assigned},
    {{"channel", ARRAY_GENIE, ARRAY_COMPLEX, CHANNELS,
      "The grid model's response, with the user's power and offsets."}, fill_channel},
    NOISE_VARIANCE_ARRAY,
    {{"signal", ARRAY_TRUTH, ARRAY_COMPLEX, BLOCKS, "received, without its noise."}, fill_signal},
    {{"noise", ARRAY_TRUTH, ARRAY_COMPLEX, BLOCKS, "That noise, at unit power."}, fill_noise},
    {{"ack", ARRAY_TRUTH, ARRAY_BIT, {"user", "bit"},
      "The bits that were sent: 1 for ACK, and 0 for NACK or nothing."}, fill_ack},
    {{"silent", ARRAY_TRUTH, ARRAY_BIT, {"user"}, "1 if the user sent nothing."}, fill_silent},
    {{"decided_ack", ARRAY_DECIDED, ARRAY_BIT, {"user", "bit"},
      "1 for a bit that was read as ACK, from the user's resource alone."}, fill_decided_ack},
    {{"decided_dtx", ARRAY_DECIDED, ARRAY_BIT, {"user"},
      "1 if the user was read as silent, or is not measured."}, fill_decided_dtx},
    {{"bits", ARRAY_ANSWER, ARRAY_BIT, {"user", "bit"}, "The decisions; 1 is ACK."}},
    {{"llr", ARRAY_ANSWER, ARRAY_REAL, {"user", "bit"}, "ln P(NACK) / P(ACK)."}},
    {{"q", ARRAY_ANSWER, ARRAY_COMPLEX, {"user"},
      "An estimate of d(0), as the coherent and off_axis detectors need."}},
    {{"channel", ARRAY_ANSWER, ARRAY_COMPLEX, CHANNELS,
      "An estimate, for maximum-ratio combining."}},
    {{"presence", ARRAY_ANSWER, ARRAY_REAL, {"user"},
      "The DTX statistic: larger is surer that the user sent. Without it, all have."}},
    {{0}},
};
/* clang-format on */

const struct cut pucch_cut = {LANES, arrays, measure};

struct cut_view pucch_antennas(const struct pucch_plan *plan, struct pucch_workspace *work)
{
    return (struct cut_view){&pucch_cut, plan, work, 0, plan->setup->noise_amplitudes[0]};
}
