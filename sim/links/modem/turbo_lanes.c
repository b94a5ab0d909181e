/* Link `modem` with the turbo code, on a pair of batches at a time. */
#include "phy/modem/demapper_lanes.h"
#include "sim/links/modem/stages_lanes.h"
#include "sim/links/payload_lanes.h"

/* Points share the channel, as many at once as this. */
enum { POINTS_AT_ONCE = 8 };

bool coded_workspace_init(const struct modem_plan *plan, struct coded_workspace *coded,
                          struct arena *arena)
{
    const uint32_t bits = plan->code.bits;
    *coded = (struct coded_workspace){
        .block = ARENA_NEW(arena, slice, bits),
        .word = ARENA_NEW(arena, slice, turbo_word_bits(bits)),
        .decoded = ARENA_NEW(arena, slice, bits),
        .scratch = ARENA_NEW(arena, slice, bits + 2 * CRC_BITS),
        .soft =
            ARENA_NEW(arena, vsoft, MIN(plan->point_count, POINTS_AT_ONCE) * turbo_word_bits(bits)),
        .decoder = turbo_decoder_create(bits, arena),
    };
    return !arena->failed;
}

void coded_encode(const struct modem_plan *plan, struct coded_workspace *coded, struct batch pair)
{
    coded->pair = pair;
    draw_payload(pair, 0, plan->settings->payload_bits, coded->block);
    if (plan->settings->modem.early_stop)
        crc_attach(CRC_24A, coded->block, plan->settings->payload_bits, coded->scratch);
    turbo_encode(&plan->code, coded->block, coded->word);
}

void coded_labels(const struct modem_plan *plan, struct modem_workspace *work, struct chunk chunk)
{
    const enum modulation modulation = plan->settings->modem.modulation;
    const uint32_t bits = modulation_bits(modulation);
    const uint32_t half = (uint32_t)(chunk.batch.first_trial % PAIR_TRIALS / LANES);
    const uint32_t *positions = &plan->positions[(size_t)chunk.first * bits];
    for (size_t i = 0; i < chunk.count; i++) {
        vuint label = {0};
        for (uint32_t bit = 0; bit < bits; bit++)
            label |= (vuint)slice_mask(work->coded.word[*positions++], half) & 1U << bit;
        work->labels[i] = label;
        work->sent[i] = modulation_map(modulation, label);
    }
}

LANE_INLINE void demap(enum modulation modulation, const struct modem_plan *plan,
                       const struct modem_workspace *work, struct chunk chunk,
                       float noise_amplitude, vsoft *soft)
{
    const uint32_t bits = modulation_bits(modulation);
    const uint32_t half = (uint32_t)(chunk.batch.first_trial % PAIR_TRIALS / LANES);
    const uint32_t *positions = &plan->positions[(size_t)chunk.first * bits];
    /* The limit is on the mean SNR, so that faded symbols keep their lesser weight. */
    const vfloat snr =
        demapper_limit(modulation, lane_splat(1.0F / (noise_amplitude * noise_amplitude)));
    for (size_t i = 0; i < chunk.count; i++) {
        const vcomplex y =
            vc_scale_add(work->combined_noise[i], lane_splat(noise_amplitude), work->sent[i]);
        vfloat ratios[MOST_SYMBOL_BITS];
        if (plan->rotated || modulation == MODULATION_8PSK)
            searched_ratios(work->points, bits, y, vc_scale(work->power[i], snr), ratios);
        else
            modulation_ratios(modulation, y, work->power[i].re * snr, ratios);
#pragma GCC unroll 8
        for (uint32_t bit = 0; bit < bits; bit++)
            soft_add(&soft[*positions++], half, ratios[bit]);
    }
}

static void demap_chunk(const struct modem_plan *plan, const struct modem_workspace *work,
                        struct chunk chunk, float noise_amplitude, vsoft *soft)
{
    const enum modulation modulation = plan->settings->modem.modulation;
    if (modulation == MODULATION_BPSK)
        demap(MODULATION_BPSK, plan, work, chunk, noise_amplitude, soft);
    else if (modulation == MODULATION_8PSK)
        demap(MODULATION_8PSK, plan, work, chunk, noise_amplitude, soft);
    else
        FOR_EACH_QAM(modulation, demap, plan, work, chunk, noise_amplitude, soft);
}

void coded_receive(const struct modem_plan *plan, struct modem_workspace *work,
                   const uint32_t *points, size_t count)
{
    const size_t length = turbo_word_bits(plan->code.bits);
    memset(work->coded.soft, 0, count * length * sizeof(vsoft));
    for (uint32_t first = 0; first < plan->settings->symbols; first += CHUNK) {
        for (uint32_t half = 0; half < 2; half++) {
            const struct chunk chunk = chunk_at(plan, half_of(work->coded.pair, half), first);
            modem_pass(plan, work, chunk);
            for (size_t i = 0; i < count; i++)
                demap_chunk(plan, work, chunk, plan->noise_amplitudes[points[i]],
                            &work->coded.soft[i * length]);
        }
    }
}

void coded_decode(const struct modem_plan *plan, struct coded_workspace *coded, size_t position,
                  slice wanted)
{
    const struct modem_section *modem = &plan->settings->modem;
    const struct turbo_task task = {&plan->code, 0, (uint32_t)modem->iterations,
                                    modem->early_stop ? CRC_24A : CRC_NONE, wanted};
    turbo_decode(coded->decoder, &task, &coded->soft[position * turbo_word_bits(plan->code.bits)],
                 coded->decoded);
}

void coded_run(const struct modem_plan *plan, struct modem_workspace *work,
               const struct link_job *job)
{
    const uint32_t payload_bits = plan->settings->payload_bits;
    for (struct batch pair = pair_holding(plan->seed, job->first); pair.first_trial < job->end;
         pair.first_trial += PAIR_TRIALS) {
        const struct pair_window window = pair_window_of(pair, job->first, job->end);
        coded_encode(plan, &work->coded, pair);
        for (size_t i = 0; i < job->point_count; i++) {
            if (i % POINTS_AT_ONCE == 0)
                coded_receive(plan, work, &job->points[i],
                              MIN(job->point_count - i, POINTS_AT_ONCE));
            coded_decode(plan, &work->coded, i % POINTS_AT_ONCE, window.counted);
            vint wrong_bits[2] = {0};
            const slice wrong = slice_count_errors(work->coded.decoded, work->coded.block,
                                                   payload_bits, wrong_bits);
            struct running_tally *tallies = &job->tallies[i * MODEM_METRICS];
            for (uint32_t half = 0; half < 2; half++) {
                tally_count(&tallies[MODEM_BER], window.halves[half],
                            lane_to_float(wrong_bits[half]), lane_splat((float)payload_bits));
                tally_count(&tallies[MODEM_BLER], window.halves[half], ones_in(wrong, half),
                            lane_splat(1.0F));
            }
        }
    }
}
