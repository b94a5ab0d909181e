/* A step: draw the payloads, send them, receive them at each point, and count. */
#include "core/bits.h"
#include "core/random_lanes.h"
#include "sim/legs/broadcast/leg_lanes.h"
#include "sim/links/plp/link.h"
#include "sim/links/step_lanes.h"

/* A draw's `user` holds the PLP above the FEC block. */
enum { BLOCK_BITS = 18 };

static struct peak_ratios send_trial(const struct broadcast_plan *plan,
                                     struct broadcast_workspace *work, uint64_t trial)
{
    for (uint32_t id = 0; id < plan->settings->plp_count; id++) {
        const struct plp_route *route = &plan->sent.plps[id];
        for (uint32_t block = 0; block < route->blocks; block++)
            random_row_bytes(
                (struct row_stream){plan->setup->seed, trial, DRAW_BLOCK, id << BLOCK_BITS | block},
                route->block_bytes, &broadcast_payloads(work)[route_payload(route, block)]);
    }
    return broadcast_send(plan, work, trial);
}

struct errors {
    uint32_t blocks, bits;
};

/* Of the FEC blocks that arrive whole. */
static struct errors errors_of(const struct plp_route *route, const uint8_t *sent,
                               const uint8_t *decoded)
{
    struct errors errors = {0};
    for (size_t block = 0; block < route->blocks; block++) {
        const size_t first = route_payload(route, block);
        if (!route->whole[block] || memcmp(&sent[first], &decoded[first], route->block_bytes) == 0)
            continue;
        errors.blocks++;
        errors.bits += differing_bits(&sent[first], &decoded[first], route->block_bytes);
    }
    return errors;
}

static void count_peaks(const struct step *step, size_t position, struct peak_ratios peaks,
                        double threshold_db)
{
    double shares = 0;
    uint32_t exceeded = 0;
    for (uint32_t i = 0; i < peaks.count; i++) {
        shares += fmin(fmax((peaks.db[i] - plp_papr_form.offset) / plp_papr_form.scale, 0.0), 1.0);
        exceeded += peaks.db[i] > threshold_db;
    }
    count_trial(step, position, PLP_PAPR, shares, peaks.count);
    count_trial(step, position, PLP_PAPR_EXCEEDED, exceeded, peaks.count);
}

static void run_step(const void *memory, void *work, const struct step *step)
{
    const struct broadcast_plan *plan = memory;
    const struct peak_ratios peaks = send_trial(plan, work, step->first.first_trial);
    for (size_t i = 0; i < step->point_count; i++) {
        const struct decoded_plps *decoded = broadcast_receive(plan, work, step->points[i]);
        for (uint32_t id = 0; id < plan->settings->plp_count; id++) {
            const struct plp_route *route = &plan->sent.plps[id];
            const struct errors errors =
                errors_of(route, broadcast_payloads(work), decoded->payloads);
            count_trial(step, i, plp_metric(PLP_BLER, id), errors.blocks, route->whole_blocks);
            count_trial(step, i, plp_metric(PLP_BER, id), errors.bits,
                        8.0 * route->whole_blocks * route->block_bytes);
        }
        if (peaks.count > 0)
            count_peaks(step, i, peaks, plan->settings->peaks.threshold_db);
    }
}

static struct cut_view arrive(const void *memory, void *work, uint64_t trial)
{
    const struct broadcast_plan *plan = memory;
    if (plan->settings->cannot_run)
        return (struct cut_view){0};
    send_trial(plan, work, trial);
    return broadcast_antennas(plan, work);
}

static void trace_trial(const void *memory, void *work, struct trace *trace)
{
    const struct broadcast_plan *plan = memory;
    if (!plan->settings->cannot_run) {
        send_trial(plan, work, trace->trial);
        const struct decoded_plps *decoded = broadcast_receive(plan, work, 0);
        struct value *list = value_add(trace->stages, "plps", VALUE_LIST);
        for (uint32_t id = 0; id < plan->settings->plp_count; id++) {
            const struct plp_route *route = &plan->sent.plps[id];
            const struct errors errors =
                errors_of(route, broadcast_payloads(work), decoded->payloads);
            struct value *out = value_add(list, NULL, VALUE_MAP);
            value_add_text(out, "id", plan->settings->ids[id]);
            value_add_integer(out, "blocks", route->whole_blocks);
            value_add_integer(out, "block_errors", errors.blocks);
            value_add_integer(out, "bit_errors", errors.bits);
            value_add_integer(out, "iterations", (int64_t)decoded->iterations[id]);
        }
    }
    broadcast_trace(plan, work, trace);
}

static void chart(const void *plan, void *work, struct trace *trace)
{
    (void)work;
    broadcast_draw_chart(((const struct broadcast_plan *)plan)->settings, trace);
}

static void *create_workspace(const void *plan, struct arena *arena)
{
    return broadcast_workspace_create(plan, arena);
}

const struct link_kernel plp_kernel PER_ISA(plp_kernel) = {
    create_workspace, .step = run_step, .trace = trace_trial, .chart = chart, .arrive = arrive};
