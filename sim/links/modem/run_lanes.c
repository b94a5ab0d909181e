/* The workspace, the channel, and the counting without a code. */
#include "channel/fading_lanes.h"
#include "phy/modem/mapper_lanes.h"
#include "phy/modem/rotated_lanes.h"
#include "results/tally_lanes.h"
#include "sim/links/batch_lanes.h"
#include "sim/links/modem/stages_lanes.h"

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct modem_plan *plan = memory;
    struct modem_workspace *work = ARENA_NEW(arena, struct modem_workspace, 1);
    if (!work)
        return NULL;
    const enum modulation modulation = plan->settings->modem.modulation;
    for (uint32_t label = 0; label < 1U << modulation_bits(modulation); label++)
        work->points[label] = vc_lane(
            vc_mul(modulation_map(modulation, label + (vuint){0}), vc_splat(plan->turn)), 0);
    work->errors = ARENA_NEW(arena, struct errors, plan->point_count);
    if (plan->settings->modem.code == CODE_TURBO)
        turbo_workspace_init(plan, &work->turbo, arena);
    if (plan->settings->modem.code == CODE_LDPC)
        work->ldpc = ldpc_workspace_create(plan, work->points, arena);
    return arena->failed ? NULL : work;
}

/* Each symbol takes a byte of the payload stream, whatever the modulation. */
LANE_INLINE void transmit(enum modulation modulation, struct chunk chunk,
                          struct modem_workspace *work)
{
    const uint32_t mask = (1U << modulation_bits(modulation)) - 1;
    draw_bytes(stream_of(chunk.batch, DRAW_PAYLOAD, 0), chunk, work->labels);
    for (size_t i = 0; i < chunk.count; i++) {
        work->labels[i] &= mask;
        work->sent[i] = modulation_map(modulation, work->labels[i]);
    }
}

void modem_transmit(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
{
    transmit(plan->settings->modem.modulation, chunk, work);
}

/* After combining by conj(h) / sum |h|^2 the signal is the sent symbol again, so only the noise has
 * to pass through the receiver: once, for all points. */
static const vcomplex *fade_and_combine(const struct modem_plan *plan, struct chunk chunk,
                                        bool every_stage, struct modem_workspace *work)
{
    const struct fading_config *fading = &plan->fading.config;
    if (fading->kind == FADING_PER_SYMBOL)
        fading_draw_symbols(&plan->fading, chunk.batch, chunk.first, chunk.count, work->gains);
    else
        fading_draw_symbols(&plan->fading, chunk.batch, 0, 1, work->gains);
    for (uint32_t antenna = 0; antenna < fading->antennas; antenna++)
        random_gaussians(stream_of(chunk.batch, DRAW_NOISE, antenna), chunk.first, chunk.count,
                         &work->noise[antenna * chunk.count]);
    if (fading->kind == FADING_NONE && fading->antennas == 1 && !every_stage)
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
        work->power[i] = (vcomplex){power, power};
    }
    return work->combined_noise;
}

void modem_fade(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
{
    fade_and_combine(plan, chunk, true, work);
}

void modem_pass(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
{
    const struct modem_settings *settings = plan->settings;
    if (plan->settings->modem.code == CODE_TURBO)
        turbo_labels(plan, work, chunk);
    else if (plan->settings->modem.code == CODE_LDPC)
        ldpc_labels(plan, work, chunk);
    else
        modem_transmit(plan, work, chunk);
    for (size_t i = 0; plan->rotated && i < chunk.count; i++)
        work->sent[i] = vc_mul(work->sent[i], vc_splat(plan->turn));
    if (!settings->modem.q_delay) {
        fade_and_combine(plan, chunk, true, work);
        return;
    }
    /* The last symbol's Q lies in the cell after the chunk. */
    const uint32_t next = (chunk.first + (uint32_t)chunk.count) % settings->symbols;
    const vfloat last_noise =
        fade_and_combine(plan, (struct chunk){chunk.batch, next, 1}, true, work)->im;
    const vfloat last_power = work->power[0].im;
    fade_and_combine(plan, chunk, true, work);
    for (size_t i = 0; i < chunk.count; i++) {
        work->combined_noise[i].im =
            i + 1 < chunk.count ? work->combined_noise[i + 1].im : last_noise;
        work->power[i].im = i + 1 < chunk.count ? work->power[i + 1].im : last_power;
    }
}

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
    transmit(modulation, chunk, work);
    const vcomplex *noise = fade_and_combine(plan, chunk, false, work);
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
        ldpc_run(plan, workspace, job);
    else if (plan->settings->modem.code == CODE_TURBO)
        turbo_run(plan, workspace, job);
    else if (plan->settings->importance)
        importance_run(plan, workspace, job);
    else
        uncoded_run(plan, workspace, job);
}

const struct link_kernel modem_kernel PER_ISA(modem_kernel) = {create_workspace, run, modem_trace};
