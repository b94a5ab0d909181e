/* The counting. */
#include "results/tally_lanes.h"
#include "sim/legs/batch_lanes.h"
#include "sim/links/phich/stages_lanes.h"

/* counts[metric] of the two kinds of error, from one point's soft[indicator]. */
static void count_errors(const struct phich_plan *plan, const struct phich_workspace *work,
                         const vfloat *soft, struct lane_count *counts)
{
    const vfloat one = lane_splat(1.0F);
    for (size_t i = 0; i < indicator_count(plan); i++) {
        const struct indicator *indicator = &work->indicators[i];
        if (!plan->settings->sending[i / LTE_MOST_CODEWORDS].counted)
            continue;
        const vmask ack = (indicator->unit >= 0) & indicator->ack;
        const vmask nack = (indicator->unit >= 0) & ~indicator->ack;
        const vmask read_ack = soft[i] < 0.0F;
        counts[PHICH_ACK_TO_NACK].events += lane_keep(ack & ~read_ack, one);
        counts[PHICH_ACK_TO_NACK].opportunities += lane_keep(ack, one);
        counts[PHICH_NACK_TO_ACK].events += lane_keep(nack & read_ack, one);
        counts[PHICH_NACK_TO_ACK].opportunities += lane_keep(nack, one);
    }
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct phich_plan *plan = memory;
    const struct phich_settings *settings = plan->settings;
    struct phich_workspace *work = workspace;
    const uint64_t start = batch_holding(plan->seed, job->first).first_trial;
    for (uint64_t first = start; first < job->end; first += LANES) {
        const struct batch batch = {plan->seed, first};
        const struct tally_window window = tally_window_of(first, job->first, job->end);
        if (first == start || settings->source == PHICH_FROM_SCHEDULER)
            phich_assign(plan, work, batch);
        if (settings->on_air) {
            phich_send(plan, work, batch);
            phich_receive(plan, work, batch, job->points, job->point_count);
        }
        for (size_t p = 0; p < job->point_count; p++) {
            struct lane_count counts[PHICH_METRICS] = {0};
            memcpy(counts, work->counts, sizeof work->counts);
            if (settings->on_air)
                count_errors(plan, work, &work->soft[p * indicator_count(plan)], counts);
            for (size_t m = 0; m < PHICH_METRICS; m++)
                if (settings->metrics[m].measured)
                    tally_count(&job->tallies[p * PHICH_METRICS + m], window, counts[m].events,
                                counts[m].opportunities);
        }
    }
}

const struct link_kernel phich_kernel PER_ISA(phich_kernel) = {phich_workspace_create, run,
                                                               phich_trace};
