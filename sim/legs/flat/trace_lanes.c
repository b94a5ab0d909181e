/* One trial, stage by stage. It keeps one lane of a long block, where the cut would keep all. */
#include "sim/legs/trace_lanes.h"
#include "core/units.h"
#include "sim/legs/flat/stages_lanes.h"

enum { MOST_LISTED = 16384 };

struct block {
    const struct flat_plan *plan;
    struct value *stages;
    uint32_t lane, place; /* of the trial: in its batch, and in the message */
    size_t count, antennas;
    float complex *symbols, *cells, *combined;
    float complex *gains, *received; /* [cell][antenna] */
    struct text bits, decided;
};

static void gather_sent(struct flat_workspace *work, struct flat_chunk chunk, struct block *block)
{
    const struct flat_plan *plan = block->plan;
    flat_transmit(plan, work, chunk);
    const struct antenna_cells faded = flat_fade(plan, work, chunk);
    for (size_t i = 0, at = chunk.first; i < chunk.count; i++, at++) {
        trace_bits(&block->bits, work->labels[i][block->lane], plan->constellation.bits);
        block->symbols[at] = vc_lane(work->symbols[i], block->lane);
        block->cells[at] = vc_lane(work->cells[i], block->lane);
        for (size_t antenna = 0; antenna < block->antennas; antenna++) {
            block->gains[at * block->antennas + antenna] =
                vc_lane(antenna_gain(&faded, antenna, i), block->lane);
            block->received[at * block->antennas + antenna] =
                vc_lane(flat_received(work, &faded, antenna, i, plan->setup->noise_amplitudes[0]),
                        block->lane);
        }
    }
}

static void gather_decided(void *context, const struct flat_symbols *symbols)
{
    struct block *block = context;
    for (size_t i = 0; i < symbols->chunk.count; i++) {
        block->combined[symbols->chunk.first + i] =
            vc_lane(equalised_at(&symbols->equalised, i), block->lane);
        if (symbols->decided)
            trace_bits(&block->decided, symbols->decided[i][block->lane],
                       block->plan->constellation.bits);
    }
}

static void add_list(struct value *parent, const char *key, const float complex *values,
                     size_t count, size_t stride)
{
    struct value *list = value_add(parent, key, VALUE_LIST);
    for (size_t i = 0; i < MIN(count, MOST_LISTED); i++)
        value_add_complex(list, NULL, values[i * stride]);
}

static void add_symbols(struct block *block)
{
    struct value *stages = block->stages;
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

static void add_decoded(void *context, const struct flat_blocks *blocks)
{
    const struct block *block = context;
    trace_slices(block->stages, "decoded", blocks->decoded,
                 block->plan->settings->sizes.payload_bits, block->place);
    if (blocks->iterations[block->place] > 0)
        value_add_integer(block->stages, "iterations", blocks->iterations[block->place]);
}

void flat_trace(const struct flat_plan *plan, struct flat_workspace *work, struct trace *trace)
{
    struct arena *arena = trace->arena;
    const struct batch batch = batch_holding(plan->setup->seed, trace->trial);
    const size_t count = plan->settings->sizes.symbols;
    const size_t antennas = plan->fading.config.antennas;
    struct block block = {plan,
                          trace->stages,
                          (uint32_t)(trace->trial % LANES),
                          (uint32_t)(trace->trial - work->message.first.first_trial),
                          count,
                          antennas,
                          ARENA_NEW(arena, float complex, count),
                          ARENA_NEW(arena, float complex, count),
                          ARENA_NEW(arena, float complex, count),
                          ARENA_NEW(arena, float complex, antennas *count),
                          ARENA_NEW(arena, float complex, antennas *count)};
    if (arena->failed)
        return;
    const struct flat_listener listener = {1, plan->setup->noise_amplitudes, gather_decided,
                                           add_decoded, &block};
    FLAT_EACH_CHUNK (chunk, plan, batch)
        gather_sent(work, chunk, &block);
    flat_receive_symbols(plan, work, batch, &listener);
    add_symbols(&block);
    if (flat_is_coded(plan->settings)) {
        trace_slices(trace->stages, "payload", work->message.payload,
                     plan->settings->sizes.payload_bits, block.place);
        flat_receive_blocks(plan, work, 1U << block.place, &listener);
    }
    if (trace->recording)
        *trace->recording = trace->record_sent
                                ? (struct recording){0, 1, count, block.cells}
                                : (struct recording){0, (uint32_t)antennas, count, block.received};
}
