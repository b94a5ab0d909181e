/* A block goes through in chunks that stay in the first-level cache. */
#include "channel/fading_lanes.h"
#include "core/units.h"
#include "phy/modem/mapper_lanes.h"
#include "results/tally_lanes.h"
#include "sim/links/modem/modem.h"
#include "sim/links/trace_lanes.h"

enum { CHUNK = 64, LABELS_PER_DRAW = 16 };

struct errors {
    vuint bits, symbols;
};

struct workspace {
    vuint labels[CHUNK];
    vcomplex sent[CHUNK];
    vcomplex gains[CHANNEL_MOST_ANTENNAS * CHUNK]; /* [antenna][symbol], or [antenna] if flat */
    vcomplex noise[CHANNEL_MOST_ANTENNAS * CHUNK]; /* [antenna][symbol], of unit power */
    vcomplex combined_noise[CHUNK];
    struct errors *errors; /* [point] */
};

/* Symbols first .. first + count - 1 of the block. */
struct chunk {
    struct batch batch;
    uint32_t first;
    size_t count;
};

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct modem_plan *plan = memory;
    struct workspace *work = ARENA_NEW(arena, struct workspace, 1);
    if (work)
        work->errors = ARENA_NEW(arena, struct errors, plan->point_count);
    return arena->failed ? NULL : work;
}

/* Each symbol takes a byte of the payload stream, whatever the modulation. */
LANE_INLINE void transmit(enum modulation modulation, struct chunk chunk, struct workspace *work)
{
    const uint32_t mask = (1U << modulation_bits(modulation)) - 1;
    for (uint32_t i = 0; i < chunk.count; i += LABELS_PER_DRAW) {
        vuint words[4];
        random_words(stream_of(chunk.batch, DRAW_PAYLOAD, 0), (chunk.first + i) / LABELS_PER_DRAW,
                     words);
#pragma GCC unroll 16
        for (uint32_t j = 0; j < LABELS_PER_DRAW; j++) {
            work->labels[i + j] = words[j / 4] >> 8 * (j % 4) & mask;
            work->sent[i + j] = modulation_map(modulation, work->labels[i + j]);
        }
    }
}

LANE_INLINE size_t gain_index(const struct modem_plan *plan, struct chunk chunk, size_t antenna,
                              size_t symbol)
{
    return plan->fading.config.kind == FADING_PER_SYMBOL ? antenna * chunk.count + symbol : antenna;
}

/* After combining by conj(h) / sum |h|^2 the signal is the sent symbol again, so only the noise has
 * to pass through the receiver: once, for all points. */
static const vcomplex *fade_and_combine(const struct modem_plan *plan, struct chunk chunk,
                                        struct workspace *work)
{
    const struct fading_config *fading = &plan->fading.config;
    if (fading->kind == FADING_PER_SYMBOL)
        fading_draw_symbols(&plan->fading, chunk.batch, chunk.first, chunk.count, work->gains);
    else if (chunk.first == 0)
        fading_draw_symbols(&plan->fading, chunk.batch, 0, 1, work->gains);
    for (uint32_t antenna = 0; antenna < fading->antennas; antenna++)
        random_gaussians(stream_of(chunk.batch, DRAW_NOISE, antenna), chunk.first, chunk.count,
                         &work->noise[antenna * chunk.count]);
    if (fading->kind == FADING_NONE && fading->antennas == 1)
        return work->noise;

    for (size_t i = 0; i < chunk.count; i++) {
        vcomplex sum = {0};
        vfloat power = lane_splat(1e-30F);
        for (size_t antenna = 0; antenna < fading->antennas; antenna++) {
            const vcomplex gain = work->gains[gain_index(plan, chunk, antenna, i)];
            sum = vc_mul_add(vc_conj(gain), work->noise[antenna * chunk.count + i], sum);
            power = vc_dot_add(gain, gain, power);
        }
        work->combined_noise[i] = vc_scale(sum, 1.0F / power);
    }
    return work->combined_noise;
}

LANE_INLINE void count_errors(enum modulation modulation, const struct workspace *work,
                              const vcomplex *noise, size_t count, float noise_amplitude,
                              struct errors *errors)
{
    struct errors sum = *errors;
    for (size_t i = 0; i < count; i++) {
        const vcomplex received =
            vc_scale_add(noise[i], lane_splat(noise_amplitude), work->sent[i]);
        const vuint wrong = modulation_slice(modulation, received) ^ work->labels[i];
        sum.bits += modulation_bits(modulation) == 1 ? wrong : lane_count_bits8(wrong);
        sum.symbols += (wrong + 0xFFU) >> 8;
    }
    *errors = sum;
}

LANE_INLINE void run_chunk_as(enum modulation modulation, const struct modem_plan *plan,
                              struct workspace *work, const struct link_job *job,
                              struct chunk chunk)
{
    transmit(modulation, chunk, work);
    const vcomplex *noise = fade_and_combine(plan, chunk, work);
    for (size_t i = 0; i < job->point_count; i++)
        count_errors(modulation, work, noise, chunk.count, plan->noise_amplitudes[job->points[i]],
                     &work->errors[i]);
}

/* One copy of the loops for each modulation. */
static void run_chunk(const struct modem_plan *plan, struct workspace *work,
                      const struct link_job *job, struct chunk chunk)
{
    switch (plan->settings->modem.modulation) {
    case MODULATION_BPSK:
        run_chunk_as(MODULATION_BPSK, plan, work, job, chunk);
        break;
    case MODULATION_QPSK:
        run_chunk_as(MODULATION_QPSK, plan, work, job, chunk);
        break;
    case MODULATION_8PSK:
        run_chunk_as(MODULATION_8PSK, plan, work, job, chunk);
        break;
    case MODULATION_16QAM:
        run_chunk_as(MODULATION_16QAM, plan, work, job, chunk);
        break;
    case MODULATION_64QAM:
        run_chunk_as(MODULATION_64QAM, plan, work, job, chunk);
        break;
    default:
        run_chunk_as(MODULATION_256QAM, plan, work, job, chunk);
    }
}

static struct chunk chunk_at(const struct modem_plan *plan, struct batch batch, uint32_t first)
{
    return (struct chunk){batch, first, MIN(plan->settings->symbols - first, CHUNK)};
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct modem_plan *plan = memory;
    struct workspace *work = workspace;
    const uint32_t symbols = plan->settings->symbols;
    const uint32_t bits = symbols * modulation_bits(plan->settings->modem.modulation);
    for (struct batch batch = batch_holding(plan->seed, job->first); batch.first_trial < job->end;
         batch.first_trial += LANES) {
        memset(work->errors, 0, job->point_count * sizeof *work->errors);
        for (uint32_t first = 0; first < symbols; first += CHUNK)
            run_chunk(plan, work, job, chunk_at(plan, batch, first));

        const struct tally_window window = tally_window_of(batch.first_trial, job->first, job->end);
        for (size_t i = 0; i < job->point_count; i++) {
            struct running_tally *tallies = &job->tallies[i * MODEM_METRICS];
            const vfloat wrong_symbols = lane_to_float((vint)work->errors[i].symbols);
            tally_count(&tallies[MODEM_BER], window, lane_to_float((vint)work->errors[i].bits),
                        lane_splat((float)bits));
            tally_count(&tallies[MODEM_SER], window, wrong_symbols, lane_splat((float)symbols));
            tally_count(&tallies[MODEM_BLER], window, lane_min(wrong_symbols, lane_splat(1.0F)),
                        lane_splat(1.0F));
        }
    }
}

struct stages {
    uint32_t lane;
    struct text bits, decided;
    struct value *sent, *combined;
    struct value *gains[CHANNEL_MOST_ANTENNAS], *received[CHANNEL_MOST_ANTENNAS];
};

static void trace_chunk(const struct modem_plan *plan, struct workspace *work, struct chunk chunk,
                        struct stages *stages)
{
    const enum modulation modulation = plan->settings->modem.modulation;
    const vfloat amplitude = lane_splat(plan->noise_amplitudes[0]);
    const uint32_t lane = stages->lane;
    transmit(modulation, chunk, work);
    const vcomplex *noise = fade_and_combine(plan, chunk, work);
    trace_append(stages->sent, work->sent, chunk.count, lane);
    for (size_t i = 0; i < chunk.count; i++) {
        for (size_t antenna = 0; antenna < plan->fading.config.antennas; antenna++) {
            const vcomplex gain = work->gains[gain_index(plan, chunk, antenna, i)];
            const vcomplex received = vc_scale_add(work->noise[antenna * chunk.count + i],
                                                   amplitude, vc_mul(gain, work->sent[i]));
            trace_append(stages->gains[antenna], &gain, 1, lane);
            trace_append(stages->received[antenna], &received, 1, lane);
        }
        const vcomplex combined = vc_scale_add(noise[i], amplitude, work->sent[i]);
        trace_append(stages->combined, &combined, 1, lane);
        trace_bits(&stages->bits, work->labels[i][lane], modulation_bits(modulation));
        trace_bits(&stages->decided, modulation_slice(modulation, combined)[lane],
                   modulation_bits(modulation));
    }
}

static void trace(const void *memory, void *workspace, struct link_trace *out)
{
    const struct modem_plan *plan = memory;
    struct stages stages = {.lane = (uint32_t)(out->trial % LANES),
                            .sent = value_add(out->stages, "symbols", VALUE_LIST)};
    struct value *gains = value_add(out->stages, "channel", VALUE_LIST);
    struct value *received = value_add(out->stages, "received", VALUE_LIST);
    stages.combined = value_add(out->stages, "combined", VALUE_LIST);
    for (size_t antenna = 0; antenna < plan->fading.config.antennas; antenna++) {
        stages.gains[antenna] = value_add(gains, NULL, VALUE_LIST);
        stages.received[antenna] = value_add(received, NULL, VALUE_LIST);
    }
    for (uint32_t first = 0; first < plan->settings->symbols; first += CHUNK)
        trace_chunk(plan, workspace, chunk_at(plan, batch_holding(plan->seed, out->trial), first),
                    &stages);
    trace_text(out->stages, "bits", &stages.bits);
    trace_text(out->stages, "decided_bits", &stages.decided);
}

extern const struct link_kernel modem_kernel PER_ISA(modem_kernel);
const struct link_kernel modem_kernel = {create_workspace, run, trace};
