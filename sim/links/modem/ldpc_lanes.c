/* ATSC 3.0's codes. The channel runs on a batch, and the code on one trial at a time. */
#include "core/bits.h"
#include "phy/atsc3/bicm_lanes.h"
#include "sim/legs/trace_lanes.h"
#include "sim/links/modem/stages_lanes.h"

struct ldpc_workspace {
    struct bicm_coder *coder;
    struct bicm_block traced;
    uint8_t payload[BICM_MOST_PAYLOAD_BYTES], decoded[BICM_MOST_PAYLOAD_BYTES];
    float sent[2][BICM_MOST_CELLS];
    float received[3][BICM_MOST_CELLS]; /* as struct received_cells */
    struct combined_row {
        float noise_re[BICM_MOST_CELLS], noise_im[BICM_MOST_CELLS], power[BICM_MOST_CELLS];
    } rows[LANES];
};

struct ldpc_workspace *modem_ldpc_workspace_create(const struct modem_plan *plan,
                                                   float complex *points, struct arena *arena)
{
    const struct constellation *constellation = &plan->bicm->constellation;
    for (uint32_t word = 0; word < 1U << constellation->bits; word++)
        points[reverse_bits(word, constellation->bits)] =
            __builtin_complex(constellation->re[word], constellation->im[word]);
    struct ldpc_workspace *ldpc = ARENA_NEW(arena, struct ldpc_workspace, 1);
    if (ldpc)
        ldpc->coder = bicm_coder_create(arena);
    return arena->failed ? NULL : ldpc;
}

static void fade_batch(const struct modem_plan *plan, struct modem_workspace *work,
                       struct batch batch)
{
    for (uint32_t first = 0; first < plan->settings->symbols; first += CHUNK) {
        const struct chunk chunk = chunk_at(plan, batch, first);
        modem_fade(plan, work, chunk, true);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            struct combined_row *row = &work->ldpc->rows[lane];
            for (size_t i = 0; i < chunk.count; i++) {
                row->noise_re[first + i] = work->combined_noise[i].re[lane];
                row->noise_im[first + i] = work->combined_noise[i].im[lane];
                row->power[first + i] = work->power[i].re[lane];
            }
        }
    }
}

static void transmit(const struct modem_plan *plan, struct ldpc_workspace *ldpc, uint64_t trial)
{
    random_row_bytes((struct row_stream){plan->seed, trial, DRAW_BLOCK},
                     plan->settings->payload_bits / 8, ldpc->payload);
    bicm_encode(plan->bicm, ldpc->coder, ldpc->payload, ldpc->sent[0], ldpc->sent[1]);
}

/* Gives the decoder's iterations. */
static uint32_t receive(const struct modem_plan *plan, struct ldpc_workspace *ldpc, uint64_t trial,
                        float noise_amplitude)
{
    _Static_assert(BICM_MOST_CELLS % LANES == 0, "the last vector stays inside the arrays");
    const struct combined_row *row = &ldpc->rows[trial % LANES];
    const vfloat amplitude = lane_splat(noise_amplitude);
    const vfloat snr = 1.0F / (amplitude * amplitude);
    for (size_t i = 0; i < plan->settings->symbols; i += LANES) {
        lane_store(&ldpc->received[0][i],
                   lane_fma(lane_load(&row->noise_re[i]), amplitude, lane_load(&ldpc->sent[0][i])));
        lane_store(&ldpc->received[1][i],
                   lane_fma(lane_load(&row->noise_im[i]), amplitude, lane_load(&ldpc->sent[1][i])));
        lane_store(&ldpc->received[2][i], lane_load(&row->power[i]) * snr);
    }
    return bicm_decode(
        plan->bicm, ldpc->coder,
        (struct received_cells){ldpc->received[0], ldpc->received[1], ldpc->received[2]},
        (struct bicm_effort){(uint32_t)plan->settings->modem.iterations, true}, ldpc->decoded);
}

void modem_ldpc_run(const struct modem_plan *plan, struct modem_workspace *work,
                    const struct link_job *job)
{
    struct ldpc_workspace *ldpc = work->ldpc;
    const uint32_t bits = plan->settings->payload_bits;
    for (uint64_t trial = job->first; trial < job->end; trial++) {
        if (trial == job->first || trial % LANES == 0)
            fade_batch(plan, work, batch_holding(plan->seed, trial));
        transmit(plan, ldpc, trial);
        for (size_t i = 0; i < job->point_count; i++) {
            receive(plan, ldpc, trial, plan->noise_amplitudes[job->points[i]]);
            const uint32_t wrong = differing_bits(ldpc->payload, ldpc->decoded, bits / 8);
            tally_count_trial(&job->tallies[i * MODEM_METRICS + MODEM_BER], trial, wrong, bits);
            tally_count_trial(&job->tallies[i * MODEM_METRICS + MODEM_BLER], trial, wrong > 0, 1);
        }
    }
}

void modem_ldpc_trace_send(const struct modem_plan *plan, struct ldpc_workspace *ldpc,
                           uint64_t trial)
{
    transmit(plan, ldpc, trial);
    bicm_encode_block(plan->bicm, ldpc->payload, &ldpc->traced);
}

void modem_ldpc_labels(const struct modem_plan *plan, struct modem_workspace *work,
                       struct chunk chunk)
{
    for (size_t i = 0; i < chunk.count; i++) {
        const uint32_t label = reverse_bits(work->ldpc->traced.cell_words[chunk.first + i],
                                            plan->bicm->format.cell_bits);
        work->labels[i] = label + (vuint){0};
        work->sent[i] = vc_splat(work->points[label]);
    }
}

static void trace_bytes(struct value *stages, const char *key, const uint8_t *bytes, size_t count)
{
    struct text bits = {0};
    for (size_t i = 0; i < count; i++)
        trace_bits(&bits, reverse_bits(bytes[i], 8), 8);
    trace_text(stages, key, &bits);
}

void modem_ldpc_trace_receive(const struct modem_plan *plan, struct modem_workspace *work,
                              struct trace *trace)
{
    fade_batch(plan, work, batch_holding(plan->seed, trace->trial));
    const uint32_t iterations = receive(plan, work->ldpc, trace->trial, plan->noise_amplitudes[0]);
    trace_bytes(trace->stages, "payload", work->ldpc->payload, plan->settings->payload_bits / 8);
    trace_bytes(trace->stages, "decoded", work->ldpc->decoded, plan->settings->payload_bits / 8);
    value_add_integer(trace->stages, "iterations", iterations);
}
