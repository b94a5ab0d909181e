/* The counting. */
#include "core/units.h"
#include "results/tally_lanes.h"
#include "sim/links/batch_lanes.h"
#include "sim/links/channel_selection/stages_lanes.h"

static void count(const struct selection_settings *settings, const struct loop *loop,
                  struct tally_window window, struct running_tally *tallies)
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
    for (size_t m = 0; m < SELECTION_METRICS; m++)
        if (settings->metrics[m].measured)
            tally_count(&tallies[m], window, lane_to_float((vint)counts[m][0]),
                        lane_to_float((vint)counts[m][1]));
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct selection_plan *plan = memory;
    struct selection_workspace *work = workspace;
    struct group group = {batch_holding(plan->seed, job->first), 0, job->point_count, job->points};
    for (; group.first.first_trial < job->end; group.first.first_trial += group.batches * LANES) {
        group.batches =
            MIN((job->end - group.first.first_trial + LANES - 1) / LANES, GROUP_BATCHES);
        for (uint32_t round = 0; round < (uint32_t)plan->settings->downlink.max_transmissions;
             round++)
            if (!selection_round(plan, work, &group, round))
                break;
        for (size_t b = 0; b < group.batches; b++) {
            const struct tally_window window =
                tally_window_of(group.first.first_trial + b * LANES, job->first, job->end);
            for (size_t i = 0; i < job->point_count; i++)
                count(plan->settings, &work->loops[i * GROUP_BATCHES + b], window,
                      &job->tallies[i * SELECTION_METRICS]);
        }
    }
}

const struct link_kernel selection_kernel PER_ISA(selection_kernel) = {selection_workspace_create,
                                                                       run, selection_trace};
