/* The counting, for a step and for a calibration. */
#include "sim/links/channel_selection/loop_lanes.h"

static void count_loop(const struct selection_settings *settings, const struct loop *loop,
                       struct lane_count *sums)
{
    const struct exchange *first = &loop->first;
    const vuint blocks = lane_count_bits8(first->scheduled);
    const vuint delivered = lane_count_bits8(loop->delivered);
    const vuint failed = first->detected & ~first->decoded;
    const vuint missed = first->scheduled & ~first->detected;
    const vuint unacknowledged = lane_count_bits8(first->decoded & ~first->acks);
    const uint32_t retransmissions = (uint32_t)settings->downlink.max_transmissions - 1;
    const vuint counts[SELECTION_METRICS][2] = {
        [SELECTION_LOST_BLOCK] = {lane_count_bits8(first->acks & ~first->decoded), blocks},
        [SELECTION_NEEDLESS] = {unacknowledged, blocks},
        [SELECTION_ACK_MISSED] = {unacknowledged, lane_count_bits8(first->decoded)},
        [SELECTION_NACK_TO_ACK] = {lane_count_bits8(failed & first->acks),
                                   lane_count_bits8(failed)},
        [SELECTION_DTX_TO_ACK] = {lane_count_bits8(missed & first->acks), lane_count_bits8(missed)},
        [SELECTION_RESIDUAL_LOSS] = {blocks - delivered, blocks},
        [SELECTION_THROUGHPUT] = {loop->transmissions - delivered, loop->transmissions},
        [SELECTION_TRANSMISSIONS] = {loop->transmissions - blocks,
                                     blocks * (retransmissions ? retransmissions : 1)},
    };
#pragma GCC unroll 8
    for (size_t m = 0; m < SELECTION_METRICS; m++)
        count_whole(&sums[m], counts[m][0], counts[m][1]);
}

static void run_step(const void *memory, void *workspace, const struct step *step)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = workspace;
    for (uint32_t round = 0; round < (uint32_t)plan->settings->downlink.max_transmissions; round++)
        if (!selection_round(plan, work, step, round))
            break;
    for (uint32_t b = 0; b < step->batches; b++)
        for (size_t i = 0; i < step->point_count; i++)
            count_loop(plan->settings, &work->loops[i * GROUP_BATCHES + b],
                       step_counts(step, b, i, 0));
}

static struct cut_view arrive(const void *memory, void *workspace, uint64_t trial)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = workspace;
    const struct batch batch = batch_holding(plan->setup->seed, trial);
    if (!plan->uplink)
        return (struct cut_view){0};
    selection_send(plan, work, batch, 0, selection_first_exchange(plan, batch).sent, true);
    return pucch_antennas(plan->uplink, work->uplink);
}

static void chart(const void *memory, void *workspace, struct trace *trace)
{
    (void)workspace;
    const struct selection_plan *plan = memory;
    trace->figure_is_static = true;
    selection_draw_chart(&plan->settings->scheme, trace->figure, trace->arena);
}

const struct link_kernel selection_kernel PER_ISA(selection_kernel) = {
    selection_workspace_create, .step = run_step, .trace = selection_trace, .chart = chart,
    .arrive = arrive};

/* First transmissions to a terminal that missed them all. */
static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct selection_plan *plan = memory;
    const struct selection_scheme *scheme = &plan->settings->scheme;
    struct selection_workspace *work = workspace;
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS; trial += LANES) {
        const struct batch batch = {plan->setup->seed, trial};
        const vuint scheduled = selection_first_exchange(plan, batch).scheduled;
        selection_send(plan, work, batch, 0, (vuint)lane_splat_int(SELECTION_SILENCE),
                       tails->with_users);
        const struct pucch_reading *readings =
            pucch_receive(plan->uplink, work->uplink, tails->noise_amplitudes, tails->point_count);
        for (size_t point = 0; point < tails->point_count; point++) {
            vfloat energy;
            const vuint signals =
                selection_detect(scheme, scheduled, &readings[point], tails->point_count, &energy);
            add_to_tail(&tails->first[point], energy,
                        lane_count_bits8(selection_read_acks(scheme, scheduled, signals)));
        }
        for (uint32_t lane = 0; lane < LANES; lane++)
            tails->bits += lane_count_bits8(scheduled)[lane];
    }
}

const struct calibrator selection_calibrator PER_ISA(selection_calibrator) = {
    selection_workspace_create, sample, LANES};
