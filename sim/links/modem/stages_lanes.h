/* The stages of a batch. A block goes through them in chunks that fit the first-level cache. */
#pragma once

#include "core/random_lanes.h"
#include "phy/fec/turbo_decoder_lanes.h"
#include "phy/modem/mapper_lanes.h"
#include "sim/links/modem/plan.h"

enum { CHUNK = 64 };

struct errors {
    vuint bits, symbols;
};

/* For a pair of batches. */
struct turbo_workspace {
    struct batch pair;
    slice *block, *word, *decoded, *scratch;
    vsoft *soft; /* [point][bit of the code word] */
    struct turbo_decoder *decoder;
};

/* A cell is what the channel carries at one time: a symbol, or with Q delay halves of two. */
struct modem_workspace {
    vuint labels[CHUNK];
    vuint choices[CHUNK];                          /* of importance sampling */
    vcomplex sent[CHUNK];                          /* the symbols, turned if they are to be */
    vcomplex gains[CHANNEL_MOST_ANTENNAS * CHUNK]; /* [antenna][cell], or [antenna] if flat */
    vcomplex noise[CHANNEL_MOST_ANTENNAS * CHUNK]; /* [antenna][cell], of unit power */
    vcomplex combined_noise[CHUNK];                /* on each symbol's I and Q */
    vcomplex power[CHUNK];                         /* the combined gain that each of them met */
    float complex points[256];                     /* turned, by label */
    struct errors *errors;                         /* [point] */
    struct turbo_workspace turbo;
    struct ldpc_workspace *ldpc;
};

/* Symbols first .. first + count - 1 of the block. */
struct chunk {
    struct batch batch;
    uint32_t first;
    size_t count;
};

LANE_INLINE struct chunk chunk_at(const struct modem_plan *plan, struct batch batch, uint32_t first)
{
    const uint32_t left = plan->settings->symbols - first;
    return (struct chunk){batch, first, left < CHUNK ? left : CHUNK};
}

LANE_INLINE size_t gain_index(const struct modem_plan *plan, struct chunk chunk, size_t antenna,
                              size_t cell)
{
    return plan->fading.config.kind == FADING_PER_SYMBOL ? antenna * chunk.count + cell : antenna;
}

/* A random byte for each symbol, in the low bits of its word. */
LANE_INLINE void draw_bytes(struct stream stream, struct chunk chunk, vuint *bytes)
{
    enum { BYTES_PER_DRAW = 16 };
    for (uint32_t i = 0; i < chunk.count; i += BYTES_PER_DRAW) {
        vuint words[4];
        random_words(stream, (chunk.first + i) / BYTES_PER_DRAW, words);
#pragma GCC unroll 16
        for (uint32_t j = 0; j < BYTES_PER_DRAW; j++)
            bytes[i + j] = words[j / 4] >> 8 * (j % 4);
    }
}

/* Each symbol takes a byte of the payload stream, whatever the modulation. */
LANE_INLINE void transmit_as(enum modulation modulation, struct chunk chunk,
                             struct modem_workspace *work)
{
    const uint32_t mask = (1U << modulation_bits(modulation)) - 1;
    draw_bytes(stream_of(chunk.batch, DRAW_PAYLOAD, 0), chunk, work->labels);
    for (size_t i = 0; i < chunk.count; i++) {
        work->labels[i] &= mask;
        work->sent[i] = modulation_map(modulation, work->labels[i]);
    }
}

void *modem_workspace_create(const void *memory, struct arena *arena)
    PER_ISA(modem_workspace_create);

/* Fills labels and sent, without a code or a turn. */
void modem_transmit(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
    PER_ISA(modem_transmit);

void modem_importance_run(const struct modem_plan *plan, struct modem_workspace *work,
                          const struct link_job *job) PER_ISA(modem_importance_run);

/* Fills all of the workspace but its errors, in the way that serves any settings. */
void modem_pass(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
    PER_ISA(modem_pass);

/* Fills gains, noise, combined_noise and power, without Q delay, and gives the combined noise.
 * Without `every_stage` it may leave out the last two. */
const vcomplex *modem_fade(const struct modem_plan *plan, struct modem_workspace *work,
                           struct chunk chunk, bool every_stage) PER_ISA(modem_fade);

/* After modem_pass: symbol i as the receiver has it, and its decision. */
vuint modem_decide(const struct modem_plan *plan, const struct modem_workspace *work, size_t i,
                   float noise_amplitude, vcomplex *combined) PER_ISA(modem_decide);

/* With the turbo code. The arena tells whether memory ran out. */
void modem_turbo_workspace_init(const struct modem_plan *plan, struct turbo_workspace *turbo,
                                struct arena *arena) PER_ISA(modem_turbo_workspace_init);
void modem_turbo_encode_pair(const struct modem_plan *plan, struct turbo_workspace *turbo,
                             struct batch pair) PER_ISA(modem_turbo_encode_pair);

/* The code word's part of modem_pass. */
void modem_turbo_labels(const struct modem_plan *plan, struct modem_workspace *work,
                        struct chunk chunk) PER_ISA(modem_turbo_labels);

/* Fills the soft bits of a few points, and decodes those at one position among them. */
void modem_turbo_receive_pair(const struct modem_plan *plan, struct modem_workspace *work,
                              const uint32_t *points, size_t count)
    PER_ISA(modem_turbo_receive_pair);
void modem_turbo_decode_pair(const struct modem_plan *plan, struct turbo_workspace *turbo,
                             size_t position, slice wanted) PER_ISA(modem_turbo_decode_pair);

void modem_turbo_run(const struct modem_plan *plan, struct modem_workspace *work,
                     const struct link_job *job) PER_ISA(modem_turbo_run);

/* With the LDPC code. Also fills points[label]. NULL if memory ran out. */
struct ldpc_workspace *modem_ldpc_workspace_create(const struct modem_plan *plan,
                                                   float complex *points, struct arena *arena)
    PER_ISA(modem_ldpc_workspace_create);
void modem_ldpc_run(const struct modem_plan *plan, struct modem_workspace *work,
                    const struct link_job *job) PER_ISA(modem_ldpc_run);

/* For a trace: the trial's block, which modem_ldpc_labels then gives to modem_pass in every lane.
 */
void modem_ldpc_trace_send(const struct modem_plan *plan, struct ldpc_workspace *ldpc,
                           uint64_t trial) PER_ISA(modem_ldpc_trace_send);
void modem_ldpc_labels(const struct modem_plan *plan, struct modem_workspace *work,
                       struct chunk chunk) PER_ISA(modem_ldpc_labels);
void modem_ldpc_trace_receive(const struct modem_plan *plan, struct modem_workspace *work,
                              struct trace *trace) PER_ISA(modem_ldpc_trace_receive);

/* With a code, makes the trial's code word ready for modem_pass. */
void modem_trace_encode(const struct modem_plan *plan, struct modem_workspace *work, uint64_t trial)
    PER_ISA(modem_trace_encode);
void modem_draw_chart(const struct modem_plan *plan, struct modem_workspace *work,
                      struct trace *trace) PER_ISA(modem_draw_chart);

void modem_trace(const void *memory, void *workspace, struct trace *trace) PER_ISA(modem_trace);
