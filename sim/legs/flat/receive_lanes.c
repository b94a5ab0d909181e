/* From the antennas to decisions, by the receiver's vector code or from its answers. */
#include "core/units.h"
#include "phy/modem/q_delay_lanes.h"
#include "sim/legs/cut_lanes.h"
#include "sim/legs/flat/stages_lanes.h"

/* What a receiver in plain C gave for a batch at one point: one array, or none if it failed. */
struct answer {
    float noise_amplitude;
    const struct array *bits, *llr, *channel;
};

static struct answer ask_receiver(const struct flat_plan *plan, struct flat_workspace *work,
                                  struct batch batch, float noise_amplitude)
{
    work->shown = batch;
    adapter_receive(work->adapter,
                    &(struct cut_view){&flat_cut, plan, work, .noise_amplitude = noise_amplitude});
    return (struct answer){noise_amplitude, adapter_answer(work->adapter, "bits"),
                           adapter_answer(work->adapter, "llr"),
                           adapter_answer(work->adapter, "channel")};
}

/* Leaves the chunk's combined noise in work->noise; or, with an estimated channel, the combined sum
 * of signal and noise. */
static void combine(const struct flat_plan *plan, struct flat_workspace *work,
                    struct flat_chunk chunk, const struct answer *answer)
{
    struct antenna_cells cells = flat_fade(plan, work, chunk);
    if (!answer) {
        if (plan->fading.config.kind != FADING_NONE || cells.antennas > 1)
            plan->stages->combine(&cells);
        return;
    }
    if (answer->channel) {
        flat_transmit(plan, work, chunk);
        for (size_t antenna = 0; antenna < cells.antennas; antenna++)
            for (size_t i = 0; i < chunk.count; i++)
                cells.samples[antenna * chunk.count + i] =
                    flat_received(work, &cells, antenna, i, answer->noise_amplitude);
        cells.gain_per_cell = true;
        for (size_t antenna = 0; antenna < cells.antennas; antenna++)
            for (size_t i = 0; i < chunk.count; i++)
                work->gains[antenna * chunk.count + i] = take_complex(
                    answer->channel, antenna * answer->channel->shape[1] + chunk.first + i);
    }
    combine_maximum_ratio(&cells);
}

/* Also fills labels. Without an answer, the caller sets the noise's amplitude. */
static struct equalised equalise(const struct flat_plan *plan, struct flat_workspace *work,
                                 struct flat_chunk chunk, const struct answer *answer)
{
    if (plan->settings->modem.q_delay) {
        const uint32_t next = (chunk.first + (uint32_t)chunk.count) % plan->settings->sizes.symbols;
        combine(plan, work, (struct flat_chunk){chunk.batch, next, 1}, answer);
        const vcomplex cell_after = work->noise[0];
        const vcomplex power_after = work->power[0];
        combine(plan, work, chunk, answer);
        q_undelay(work->noise, chunk.count, cell_after);
        q_undelay(work->power, chunk.count, power_after);
    } else {
        combine(plan, work, chunk, answer);
    }
    if (answer && answer->channel)
        return (struct equalised){chunk.count, work->noise, work->noise, 0, work->power};
    flat_modulate(plan, work, chunk);
    return (struct equalised){chunk.count, work->symbols, work->noise,
                              answer ? answer->noise_amplitude : 0, work->power};
}

/* Fills llr from an answer that has an element for each sent bit. */
static void take_soft_bits(const struct flat_plan *plan, struct flat_workspace *work,
                           struct flat_chunk chunk, const struct array *answer)
{
    const size_t bits = plan->constellation.bits;
    for (size_t i = 0; i < chunk.count * bits; i++)
        work->llr[i] = take_soft_bit(answer, chunk.first * bits + i);
}

/* The labels that an answer decides, or NULL. */
static const vuint *decide_by_answer(const struct flat_plan *plan, struct flat_workspace *work,
                                     const struct flat_symbols *symbols,
                                     const struct answer *answer)
{
    const uint32_t bits = plan->constellation.bits;
    if (answer->channel) {
        constellation_slice(&plan->constellation, symbols->equalised, work->decided);
        return work->decided;
    }
    if (answer->bits && flat_is_coded(plan->settings))
        return NULL;
    take_soft_bits(plan, work, symbols->chunk, answer->llr ? answer->llr : answer->bits);
    memset(work->decided, 0, sizeof work->decided);
    for (uint32_t i = 0; i < symbols->chunk.count * bits; i++)
        work->decided[i / bits] |= (vuint)(work->llr[i] < 0.0F) & 1U << i % bits;
    return work->decided;
}

static void receive_symbols_by_adapter(const struct flat_plan *plan, struct flat_workspace *work,
                                       struct batch batch, const struct flat_listener *listener)
{
    for (size_t position = 0; position < listener->point_count; position++) {
        const struct answer answer =
            ask_receiver(plan, work, batch, listener->noise_amplitudes[position]);
        if (!answer.bits && !answer.llr && !answer.channel)
            return;
        FLAT_EACH_CHUNK (chunk, plan, batch) {
            struct flat_symbols symbols = {chunk, position, work->labels,
                                           .equalised = equalise(plan, work, chunk, &answer)};
            symbols.decided = decide_by_answer(plan, work, &symbols, &answer);
            listener->take_symbols(listener->context, &symbols);
        }
    }
}

void flat_receive_symbols(const struct flat_plan *plan, struct flat_workspace *work,
                          struct batch batch, const struct flat_listener *listener)
{
    if (work->adapter) {
        receive_symbols_by_adapter(plan, work, batch, listener);
        return;
    }
    FLAT_EACH_CHUNK (chunk, plan, batch) {
        struct flat_symbols symbols = {chunk, 0, work->labels, work->decided,
                                       equalise(plan, work, chunk, NULL)};
        for (; symbols.position < listener->point_count; symbols.position++) {
            symbols.equalised.noise_amplitude = listener->noise_amplitudes[symbols.position];
            constellation_slice(&plan->constellation, symbols.equalised, work->decided);
            listener->take_symbols(listener->context, &symbols);
        }
    }
}

/* Adds the chunk's llr to the soft bits of the word, which are counted here in half vectors. */
static void add_soft_bits(const struct flat_plan *plan, const struct flat_workspace *work,
                          struct flat_chunk chunk, vsoft *soft)
{
    const size_t bits = plan->constellation.bits;
    const uint32_t *positions = &plan->positions[chunk.first * bits];
    const uint32_t batches = flat_batches(plan->settings);
    const uint32_t half = flat_half(work, chunk.batch);
    const float scale = plan->code->soft_unit / SOFT_UNIT;
    for (size_t i = 0; i < chunk.count * bits; i++)
        soft_add(soft, positions[i] * batches + half, work->llr[i] * scale);
}

static vfloat snr_of(float noise_amplitude)
{
    return lane_splat(1.0F / (noise_amplitude * noise_amplitude));
}

static void demap_points(const struct flat_plan *plan, struct flat_workspace *work, slice wanted,
                         const float *noise_amplitudes, size_t point_count)
{
    FLAT_EACH_CHUNK (both, plan, work->message.first) {
        for (uint32_t half = 0; half < flat_batches(plan->settings); half++) {
            if (!(wanted & flat_trials_of(half)))
                continue;
            const struct flat_chunk chunk = {half_of(both.batch, half), both.first, both.count};
            struct equalised symbols = equalise(plan, work, chunk, NULL);
            for (size_t i = 0; i < point_count; i++) {
                symbols.noise_amplitude = noise_amplitudes[i];
                constellation_demap(&plan->constellation, symbols, snr_of(noise_amplitudes[i]),
                                    work->llr);
                add_soft_bits(plan, work, chunk, &work->soft[i * flat_soft_size(plan->settings)]);
            }
        }
    }
}

/* The SNR that goes with an estimated channel. */
static vfloat snr_for(const struct flat_plan *plan, struct flat_workspace *work, struct batch batch,
                      const struct answer *answer)
{
    if (receiver_is_told(plan->settings->receiver.choice.chosen, "noise_variance"))
        return snr_of(answer->noise_amplitude);
    const size_t count = MIN(plan->settings->sizes.symbols, FLAT_PROBED_SYMBOLS);
    for (uint32_t first = 0; first < count; first += FLAT_CHUNK) {
        const struct equalised some =
            equalise(plan, work, flat_chunk_at(plan, batch, first), answer);
        memcpy(&work->probed[first], some.signal, some.count * sizeof(vcomplex));
        memcpy(&work->probed_power[first], some.power, some.count * sizeof(vcomplex));
    }
    return constellation_estimate_snr(
        &plan->constellation,
        (struct equalised){count, work->probed, work->probed, 0, work->probed_power});
}

/* Fills one batch's soft bits, or else its decoded ones. Gives the trials that need the decoder. */
static slice demap_by_adapter(const struct flat_plan *plan, struct flat_workspace *work,
                              uint32_t half, float noise_amplitude)
{
    const struct batch batch = half_of(work->message.first, half);
    const struct answer answer = ask_receiver(plan, work, batch, noise_amplitude);
    for (size_t i = 0; answer.bits && i < answer.bits->size; i++)
        work->decoded[i] = (work->decoded[i] & ~flat_trials_of(half)) |
                           slice_of(take_soft_bit(answer.bits, i) < 0.0F, half);
    if (!answer.llr && !answer.channel)
        return 0;
    const vfloat snr = answer.channel ? snr_for(plan, work, batch, &answer) : (vfloat){0};
    FLAT_EACH_CHUNK (chunk, plan, batch) {
        if (answer.llr)
            take_soft_bits(plan, work, chunk, answer.llr);
        else
            constellation_demap(&plan->constellation, equalise(plan, work, chunk, &answer), snr,
                                work->llr);
        add_soft_bits(plan, work, chunk, work->soft);
    }
    return flat_trials_of(half);
}

/* Fills the soft bits of a few points, and gives the wanted trials that need the decoder. */
static slice demap(const struct flat_plan *plan, struct flat_workspace *work, slice wanted,
                   const float *noise_amplitudes, size_t point_count)
{
    memset(work->soft, 0, point_count * flat_soft_size(plan->settings) * sizeof(vsoft));
    if (!work->adapter) {
        demap_points(plan, work, wanted, noise_amplitudes, point_count);
        return wanted;
    }
    slice undecoded = 0;
    for (uint32_t half = 0; half < flat_batches(plan->settings); half++)
        if (wanted & flat_trials_of(half))
            undecoded |= demap_by_adapter(plan, work, half, noise_amplitudes[0]);
    return wanted & undecoded;
}

void flat_receive_blocks(const struct flat_plan *plan, struct flat_workspace *work, slice wanted,
                         const struct flat_listener *listener)
{
    slice undecoded = 0;
    for (size_t position = 0; position < listener->point_count; position++) {
        const size_t place = position % work->points_at_once;
        if (place == 0)
            undecoded = demap(plan, work, wanted, &listener->noise_amplitudes[position],
                              MIN(listener->point_count - position, work->points_at_once));
        uint32_t iterations[PAIR_TRIALS] = {0};
        const vsoft *soft = &work->soft[place * flat_soft_size(plan->settings)];
        if (undecoded)
            plan->code->decode(work->coder,
                               &(struct code_decoding){(const int16_t *)soft, undecoded,
                                                       work->decoded, iterations});
        listener->take_blocks(listener->context,
                              &(struct flat_blocks){position, work->decoded, iterations});
    }
}
