/* A step: draw the payloads, send them, receive them, and count. */
#include "core/tilt_lanes.h"
#include "core/units.h"
#include "phy/fec/rows_lanes.h"
#include "sim/legs/flat/leg_lanes.h"
#include "sim/legs/payload_lanes.h"
#include "sim/links/modem/link.h"
#include "sim/links/step_lanes.h"

struct modem_workspace {
    const struct flat_plan *plan;
    struct flat_workspace *leg;
    slice *payload; /* with a code */
    uint8_t *rows;  /* the same by trial, for a code that works along a block */
    const struct step *step;
};

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct flat_plan *plan = memory;
    const size_t bits = flat_is_coded(plan->settings) ? plan->settings->sizes.payload_bits : 0;
    struct modem_workspace *work = ARENA_NEW(arena, struct modem_workspace, 1);
    if (work)
        *work = (struct modem_workspace){
            plan, flat_workspace_create(plan, arena), ARENA_NEW(arena, slice, bits),
            ARENA_NEW(arena, uint8_t, plan->code->along_block ? LANES * row_stride(bits) : 0)};
    return arena->failed ? NULL : work;
}

/* Each symbol takes a byte of the payload stream, whatever the modulation. */
static void draw_labels(const void *context, struct flat_chunk chunk, vuint *labels)
{
    const struct flat_plan *plan = context;
    flat_draw_bytes(stream_of(chunk.batch, DRAW_PAYLOAD, 0), chunk,
                    (1U << plan->constellation.bits) - 1, labels);
}

static void draw_rows(const struct modem_workspace *work, struct batch batch, size_t bits)
{
    const size_t stride = row_stride(bits);
    for (uint32_t lane = 0; lane < LANES; lane++)
        random_row_bytes((struct row_stream){batch.seed, batch.first_trial + lane, DRAW_BLOCK},
                         stride, &work->rows[lane * stride]);
    slices_from_rows(work->rows, stride, bits, ALL_TRIALS, work->payload);
}

/* Sends a trial's random payload, and those of the trials that share its vectors. */
static void send(const struct flat_plan *plan, const struct modem_workspace *work, uint64_t trial)
{
    const struct flat_settings *settings = plan->settings;
    const struct batch first = flat_batches(settings) == 2
                                   ? pair_holding(plan->setup->seed, trial)
                                   : batch_holding(plan->setup->seed, trial);
    if (plan->code->along_block)
        draw_rows(work, first, settings->sizes.payload_bits);
    else if (flat_is_coded(settings))
        draw_payload(first, 0, settings->sizes.payload_bits, work->payload);
    flat_send(plan, work->leg, (struct flat_message){first, work->payload, draw_labels, plan});
}

static void count_blocks(void *context, const struct flat_blocks *blocks)
{
    const struct modem_workspace *work = context;
    const uint32_t bits = work->plan->settings->sizes.payload_bits;
    vint wrong_bits[2] = {0};
    const slice wrong = slice_count_errors(blocks->decoded, work->payload, bits, wrong_bits);
    for (uint32_t half = 0; half < COUNT_OF(wrong_bits) && half < work->step->batches; half++) {
        struct lane_count *sums = step_counts(work->step, half, blocks->position, 0);
        count(&sums[MODEM_BER], lane_to_float(wrong_bits[half]), lane_splat((float)bits));
        count(&sums[MODEM_BLER], ones_in(wrong, half), lane_splat(1.0F));
    }
}

LANE_INLINE vfloat sum_of_bytes(vuint bytes)
{
    const vuint pairs = (bytes & 0x00FF00FFU) + (bytes >> 8 & 0x00FF00FFU);
    return lane_to_float((vint)((pairs & 0xFFFFU) + (pairs >> 16)));
}

/* Four symbols at a time, each in a byte. */
static void count_symbols(void *context, const struct flat_symbols *symbols)
{
    _Static_assert(FLAT_CHUNK / 4 * MOST_SYMBOL_BITS < 256, "a byte holds its sum");
    const struct modem_workspace *work = context;
    const size_t length = symbols->chunk.count;
    vuint wrong_bits = {0};
    vuint wrong_symbols = {0};
    for (size_t first = 0; first < length; first += 4) {
        vuint x = {0};
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++)
            if (first + i < length)
                x |= (symbols->sent[first + i] ^ symbols->decided[first + i]) << 8 * i;
        x -= x >> 1 & 0x55555555U;
        x = (x & 0x33333333U) + (x >> 2 & 0x33333333U);
        x = (x + (x >> 4)) & 0x0F0F0F0FU;
        wrong_bits += x;
        wrong_symbols += (x + 0x0F0F0F0FU) >> 4 & 0x01010101U;
    }
    struct lane_count *sums = step_counts(work->step, 0, symbols->position, 0);
    sums[MODEM_BER].events += sum_of_bytes(wrong_bits);
    sums[MODEM_SER].events += sum_of_bytes(wrong_symbols);
    sums[MODEM_BLER].events = lane_min(sums[MODEM_SER].events, lane_splat(1.0F));
}

/* 1 - blocks is the product over the symbols of 1 - their weighted error, whose mean is the chance
 * that all are right. */
static void count_weighted_symbols(void *context, const struct flat_symbols *symbols)
{
    const struct modem_workspace *work = context;
    struct lane_count *sums = step_counts(work->step, 0, symbols->position, 0);
    for (size_t i = 0; i < symbols->chunk.count; i++) {
        const vuint wrong = symbols->sent[i] ^ symbols->decided[i];
        const vfloat error = lane_keep(wrong != 0, symbols->weights[i]);
        sums[MODEM_BER].events += error * lane_to_float((vint)lane_count_bits8(wrong));
        sums[MODEM_SER].events += error;
        sums[MODEM_BLER].events += error - sums[MODEM_BLER].events * error;
    }
}

/* The bias depends on the SNR, so each point has a pass of its own. */
static void receive_biased(const struct flat_plan *plan, const struct modem_workspace *work,
                           struct flat_listener listener)
{
    listener.take_symbols = count_weighted_symbols;
    for (size_t i = 0; i < listener.point_count; i++) {
        const vfloat weight = flat_receive_biased(plan, work->leg, i, &listener);
        struct lane_count *sums = step_counts(work->step, 0, i, 0);
        for (size_t m = 0; m < MODEM_METRICS; m++)
            sums[m].events =
                lane_keep(sums[m].events > 0.0F,
                          lane_max(sums[m].events * weight, lane_splat(LEAST_TILT_WEIGHT)));
    }
}

static void run_step(const void *memory, void *workspace, const struct step *step)
{
    const struct flat_plan *plan = memory;
    struct modem_workspace *work = workspace;
    const struct flat_listener listener = {step->point_count, step->noise_amplitudes, count_symbols,
                                           count_blocks, work};
    work->step = step;
    send(plan, work, step->first.first_trial);
    if (flat_is_coded(plan->settings)) {
        const slice wanted =
            step->batches == 2 ? step_slice(step) : slice_of(step_window(step, 0).counted, 0);
        flat_receive_blocks(plan, work->leg, wanted, &listener);
        return;
    }
    if (plan->settings->importance)
        receive_biased(plan, work, listener);
    else
        flat_receive_symbols(plan, work->leg, step->first, &listener);
    for (size_t i = 0; i < step->point_count; i++) {
        struct lane_count *sums = step_counts(step, 0, i, 0);
        sums[MODEM_BER].opportunities = lane_splat((float)plan->settings->sizes.payload_bits);
        sums[MODEM_SER].opportunities = lane_splat((float)plan->settings->sizes.symbols);
        sums[MODEM_BLER].opportunities = lane_splat(1.0F);
    }
}

static struct cut_view arrive(const void *plan, void *workspace, uint64_t trial)
{
    const struct modem_workspace *work = workspace;
    send(plan, work, trial);
    return flat_antennas(plan, work->leg, trial);
}

static void trace_trial(const void *plan, void *workspace, struct trace *trace)
{
    const struct modem_workspace *work = workspace;
    send(plan, work, trace->trial);
    flat_trace(plan, work->leg, trace);
}

static void chart(const void *plan, void *workspace, struct trace *trace)
{
    const struct modem_workspace *work = workspace;
    struct series *dots = flat_start_chart(plan, trace);
    for (uint64_t i = 0; dots && i < trace->picture_trials; i++) {
        send(plan, work, trace->trial + i);
        if (!flat_add_dots(plan, work->leg, trace->trial + i, dots))
            return;
    }
}

const struct link_kernel modem_kernel PER_ISA(modem_kernel) = {
    create_workspace, .step = run_step, .trace = trace_trial, .chart = chart, .arrive = arrive};
