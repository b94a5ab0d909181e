/* One trial, stage by stage. */
#include "sim/legs/trace_lanes.h"
#include "core/units.h"
#include "sim/legs/payload_lanes.h"
#include "sim/links/modem/stages_lanes.h"

enum { MOST_LISTED = 16384 };

/* One trial's whole block. */
struct block {
    size_t count, antennas;
    float complex *symbols, *cells, *combined;
    float complex *gains, *received; /* [cell][antenna] */
    struct text bits, decided;
};

static void gather_chunk(const struct modem_plan *plan, struct modem_workspace *work,
                         struct chunk chunk, uint32_t lane, struct block *block)
{
    const uint32_t bits = modulation_bits(plan->settings->modem.modulation);
    modem_pass(plan, work, chunk);
    for (size_t i = 0, at = chunk.first; i < chunk.count; i++, at++) {
        vcomplex combined;
        trace_bits(&block->bits, work->labels[i][lane], bits);
        trace_bits(&block->decided,
                   modem_decide(plan, work, i, plan->noise_amplitudes[0], &combined)[lane], bits);
        block->symbols[at] = vc_lane(work->sent[i], lane);
        block->combined[at] = vc_lane(combined, lane);
        for (size_t antenna = 0; antenna < block->antennas; antenna++) {
            block->gains[at * block->antennas + antenna] =
                vc_lane(work->gains[gain_index(plan, chunk, antenna, i)], lane);
            block->received[at * block->antennas + antenna] =
                plan->noise_amplitudes[0] * vc_lane(work->noise[antenna * chunk.count + i], lane);
        }
    }
}

void modem_trace_encode(const struct modem_plan *plan, struct modem_workspace *work, uint64_t trial)
{
    if (plan->settings->modem.code == CODE_TURBO)
        modem_turbo_encode_pair(plan, &work->turbo, pair_holding(plan->seed, trial));
    if (plan->settings->modem.code == CODE_LDPC)
        modem_ldpc_trace_send(plan, work->ldpc, trial);
}

static void gather(const struct modem_plan *plan, struct modem_workspace *work, uint64_t trial,
                   struct block *block)
{
    modem_trace_encode(plan, work, trial);
    for (uint32_t first = 0; first < block->count; first += CHUNK)
        gather_chunk(plan, work, chunk_at(plan, batch_holding(plan->seed, trial), first),
                     (uint32_t)(trial % LANES), block);
    for (size_t i = 0; i < block->count; i++) {
        const size_t q_from = (i + block->count - plan->settings->modem.q_delay) % block->count;
        block->cells[i] =
            __builtin_complex(crealf(block->symbols[i]), cimagf(block->symbols[q_from]));
        for (size_t at = i * block->antennas; at < (i + 1) * block->antennas; at++)
            block->received[at] += block->gains[at] * block->cells[i];
    }
}

static void add_list(struct value *parent, const char *key, const float complex *values,
                     size_t count, size_t stride)
{
    struct value *list = value_add(parent, key, VALUE_LIST);
    for (size_t i = 0; i < MIN(count, MOST_LISTED); i++)
        value_add_complex(list, NULL, values[i * stride]);
}

static void add_stages(struct block *block, struct value *stages)
{
    value_add_integer(stages, "block_symbols", (int64_t)block->count);
    trace_text(stages, "bits", &block->bits);
    add_list(stages, "symbols", block->symbols, block->count, 1);
    add_list(stages, "cells", block->cells, block->count, 1);
    struct value *gains = value_add(stages, "channel", VALUE_LIST);
    struct value *received = value_add(stages, "received", VALUE_LIST);
    for (size_t antenna = 0; antenna < block->antennas; antenna++) {
        add_list(gains, NULL, &block->gains[antenna], block->count, block->antennas);
        add_list(received, NULL, &block->received[antenna], block->count, block->antennas);
    }
    add_list(stages, "combined", block->combined, block->count, 1);
    trace_text(stages, "decided_bits", &block->decided);
}

void modem_trace(const void *memory, void *workspace, struct trace *trace)
{
    const struct modem_plan *plan = memory;
    struct arena *arena = trace->arena;
    const size_t count = plan->settings->symbols;
    const size_t antennas = plan->fading.config.antennas;
    const size_t samples = count * antennas;
    struct block block = {count,
                          antennas,
                          ARENA_NEW(arena, float complex, count),
                          ARENA_NEW(arena, float complex, count),
                          ARENA_NEW(arena, float complex, count),
                          ARENA_NEW(arena, float complex, samples),
                          ARENA_NEW(arena, float complex, samples)};
    if (arena->failed)
        return;
    if (trace->figure)
        modem_draw_chart(plan, workspace, trace);
    gather(plan, workspace, trace->trial, &block);
    add_stages(&block, trace->stages);
    if (plan->settings->modem.code == CODE_TURBO) {
        struct modem_workspace *work = workspace;
        const uint32_t place = (uint32_t)(trace->trial % PAIR_TRIALS);
        modem_turbo_receive_pair(plan, work, (const uint32_t[]){0}, 1);
        modem_turbo_decode_pair(plan, &work->turbo, 0, 1U << place);
        trace_slices(trace->stages, "payload", work->turbo.block, plan->settings->payload_bits,
                     place);
        trace_slices(trace->stages, "decoded", work->turbo.decoded, plan->settings->payload_bits,
                     place);
    }
    if (plan->settings->modem.code == CODE_LDPC)
        modem_ldpc_trace_receive(plan, workspace, trace);
    if (trace->recording)
        *trace->recording = trace->record_sent
                                ? (struct recording){0, 1, count, block.cells}
                                : (struct recording){0, (uint32_t)antennas, count, block.received};
}
