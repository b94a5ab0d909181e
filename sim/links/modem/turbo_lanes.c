/* The turbo code, on a pair of batches at a time. */
#include "phy/modem/demapper_lanes.h"
#include "sim/legs/payload_lanes.h"
#include "sim/links/modem/stages_lanes.h"

/* Points share the channel, as many at once as this. */
enum { POINTS_AT_ONCE = 8 };

void modem_turbo_workspace_init(const struct modem_plan *plan, struct turbo_workspace *turbo,
                                struct arena *arena)
{
    const uint32_t bits = plan->code.bits;
    *turbo = (struct turbo_workspace){
        .block = ARENA_NEW(arena, slice, bits),
        .word = ARENA_NEW(arena, slice, turbo_word_bits(bits)),
        .decoded = ARENA_NEW(arena, slice, bits),
        .scratch = ARENA_NEW(arena, slice, bits + 2 * CRC_BITS),
        .soft =
            ARENA_NEW(arena, vsoft, MIN(plan->point_count, POINTS_AT_ONCE) * turbo_word_bits(bits)),
        .decoder = turbo_decoder_create(bits, arena),
    };
}

void modem_turbo_encode_pair(const struct modem_plan *plan, struct turbo_workspace *turbo,
                             struct batch pair)
{
    turbo->pair = pair;
    draw_payload(pair, 0, plan->settings->payload_bits, turbo->block);
    if (plan->settings->modem.early_stop)
        crc_attach(CRC_24A, turbo->block, plan->settings->payload_bits, turbo->scratch);
    turbo_encode(&plan->code, turbo->block, turbo->word);
}

void modem_turbo_labels(const struct modem_plan *plan, struct modem_workspace *work,
                        struct chunk chunk)
{
    const enum modulation modulation = plan->settings->modem.modulation;
    const uint32_t bits = modulation_bits(modulation);
    const uint32_t half = half_holding(chunk.batch.first_trial);
    const uint32_t *positions = &plan->positions[(size_t)chunk.first * bits];
    for (size_t i = 0; i < chunk.count; i++) {
        vuint label = {0};
        for (uint32_t bit = 0; bit < bits; bit++)
            label |= (vuint)slice_mask(work->turbo.word[*positions++], half) & 1U << bit;
        work->labels[i] = label;
        work->sent[i] = modulation_map(modulation, label);
    }
}

LANE_INLINE void demap(enum modulation modulation, const struct modem_plan *plan,
                       const struct modem_workspace *work, struct chunk chunk,
                       float noise_amplitude, vsoft *soft)
{
    const uint32_t bits = modulation_bits(modulation);
    const uint32_t half = half_holding(chunk.batch.first_trial);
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
    FOR_EACH_MODULATION(plan->settings->modem.modulation, demap, plan, work, chunk, noise_amplitude,
                        soft);
}

void modem_turbo_receive_pair(const struct modem_plan *plan, struct modem_workspace *work,
                              const uint32_t *points, size_t count)
{
    const size_t length = turbo_word_bits(plan->code.bits);
    memset(work->turbo.soft, 0, count * length * sizeof(vsoft));
    for (uint32_t first = 0; first < plan->settings->symbols; first += CHUNK) {
        for (uint32_t half = 0; half < 2; half++) {
            const struct chunk chunk = chunk_at(plan, half_of(work->turbo.pair, half), first);
            modem_pass(plan, work, chunk);
            for (size_t i = 0; i < count; i++)
                demap_chunk(plan, work, chunk, plan->noise_amplitudes[points[i]],
                            &work->turbo.soft[i * length]);
        }
    }
}

void modem_turbo_decode_pair(const struct modem_plan *plan, struct turbo_workspace *turbo,
                             size_t position, slice wanted)
{
    const struct modem_section *modem = &plan->settings->modem;
    const struct turbo_task task = {&plan->code, 0, (uint32_t)modem->iterations,
                                    modem->early_stop ? CRC_24A : CRC_NONE, wanted};
    turbo_decode(turbo->decoder, &task, &turbo->soft[position * turbo_word_bits(plan->code.bits)],
                 turbo->decoded);
}

void modem_turbo_run(const struct modem_plan *plan, struct modem_workspace *work,
                     const struct link_job *job)
{
    const uint32_t payload_bits = plan->settings->payload_bits;
    for (struct batch pair = pair_holding(plan->seed, job->first); pair.first_trial < job->end;
         pair.first_trial += PAIR_TRIALS) {
        const struct pair_window window = pair_window_of(pair, job->first, job->end);
        modem_turbo_encode_pair(plan, &work->turbo, pair);
        for (size_t i = 0; i < job->point_count; i++) {
            if (i % POINTS_AT_ONCE == 0)
                modem_turbo_receive_pair(plan, work, &job->points[i],
                                         MIN(job->point_count - i, POINTS_AT_ONCE));
            modem_turbo_decode_pair(plan, &work->turbo, i % POINTS_AT_ONCE, window.counted);
            vint wrong_bits[2] = {0};
            const slice wrong = slice_count_errors(work->turbo.decoded, work->turbo.block,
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
