/* The decisions and their counting without a code, and the choice of the chain. */
#include "phy/modem/rotated_lanes.h"
#include "results/tally_lanes.h"
#include "sim/legs/batch_lanes.h"
#include "sim/links/modem/stages_lanes.h"

vuint modem_decide(const struct modem_plan *plan, const struct modem_workspace *work, size_t i,
                   float noise_amplitude, vcomplex *combined)
{
    const enum modulation modulation = plan->settings->modem.modulation;
    *combined = vc_scale_add(work->combined_noise[i], lane_splat(noise_amplitude), work->sent[i]);
    return plan->rotated || plan->bicm
               ? rotated_slice(work->points, 1U << modulation_bits(modulation), *combined,
                               work->power[i])
               : modulation_slice(modulation, *combined);
}

static void run_rotated_chunk(const struct modem_plan *plan, struct modem_workspace *work,
                              const struct link_job *job, struct chunk chunk)
{
    modem_pass(plan, work, chunk);
    for (size_t p = 0; p < job->point_count; p++) {
        for (size_t i = 0; i < chunk.count; i++) {
            vcomplex combined;
            const vuint wrong =
                modem_decide(plan, work, i, plan->noise_amplitudes[job->points[p]], &combined) ^
                work->labels[i];
            work->errors[p].bits += lane_count_bits8(wrong);
            work->errors[p].symbols += (wrong + 0xFFU) >> 8;
        }
    }
}

LANE_INLINE void count_errors(enum modulation modulation, const struct modem_workspace *work,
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
                              struct modem_workspace *work, const struct link_job *job,
                              struct chunk chunk)
{
    transmit_as(modulation, chunk, work);
    const vcomplex *noise = modem_fade(plan, work, chunk, false);
    for (size_t i = 0; i < job->point_count; i++)
        count_errors(modulation, work, noise, chunk.count, plan->noise_amplitudes[job->points[i]],
                     &work->errors[i]);
}

/* One copy of the loops for each modulation. */
static void run_chunk(const struct modem_plan *plan, struct modem_workspace *work,
                      const struct link_job *job, struct chunk chunk)
{
    FOR_EACH_MODULATION(plan->settings->modem.modulation, run_chunk_as, plan, work, job, chunk);
}

static void uncoded_run(const struct modem_plan *plan, struct modem_workspace *work,
                        const struct link_job *job)
{
    const uint32_t symbols = plan->settings->symbols;
    const uint32_t bits = symbols * modulation_bits(plan->settings->modem.modulation);
    for (struct batch batch = batch_holding(plan->seed, job->first); batch.first_trial < job->end;
         batch.first_trial += LANES) {
        memset(work->errors, 0, job->point_count * sizeof *work->errors);
        for (uint32_t first = 0; first < symbols; first += CHUNK)
            (plan->rotated ? run_rotated_chunk : run_chunk)(plan, work, job,
                                                            chunk_at(plan, batch, first));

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

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct modem_plan *plan = memory;
    if (plan->settings->modem.code == CODE_LDPC)
        modem_ldpc_run(plan, workspace, job);
    else if (plan->settings->modem.code == CODE_TURBO)
        modem_turbo_run(plan, workspace, job);
    else if (plan->settings->importance)
        modem_importance_run(plan, workspace, job);
    else
        uncoded_run(plan, workspace, job);
}

const struct link_kernel modem_kernel PER_ISA(modem_kernel) = {modem_workspace_create, run,
                                                               modem_trace};
