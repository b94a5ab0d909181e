/* From a message to the antennas. */
#include "channel/fading_lanes.h"
#include "phy/modem/q_delay_lanes.h"
#include "sim/legs/flat/stages_lanes.h"

void flat_send(const struct flat_plan *plan, struct flat_workspace *work,
               struct flat_message message)
{
    work->message = message;
    if (flat_is_coded(plan->settings))
        plan->code->encode(work->coder, message.payload, work->word);
}

void flat_label(const struct flat_plan *plan, struct flat_workspace *work, struct flat_chunk chunk)
{
    if (!flat_is_coded(plan->settings)) {
        work->message.label(work->message.context, chunk, work->labels);
        return;
    }
    const uint32_t bits = plan->constellation.bits;
    const uint32_t half = flat_half(work, chunk.batch);
    const uint32_t *positions = &plan->positions[(size_t)chunk.first * bits];
    const slice *word = work->word;
    for (size_t i = 0; i < chunk.count; i++) {
        vuint label = {0};
        for (uint32_t bit = 0; bit < bits; bit++)
            label |= (vuint)slice_mask(word[*positions++], half) & 1U << bit;
        work->labels[i] = label;
    }
}

void flat_modulate(const struct flat_plan *plan, struct flat_workspace *work,
                   struct flat_chunk chunk)
{
    flat_label(plan, work, chunk);
    constellation_map(&plan->constellation, work->labels, chunk.count, work->symbols);
}

static vcomplex symbol_before(const struct flat_plan *plan, struct flat_workspace *work,
                              struct flat_chunk chunk)
{
    const uint32_t index = (chunk.first ? chunk.first : plan->settings->sizes.symbols) - 1;
    flat_modulate(plan, work, flat_chunk_at(plan, chunk.batch, index - index % FLAT_CHUNK));
    return work->symbols[index % FLAT_CHUNK];
}

void flat_transmit(const struct flat_plan *plan, struct flat_workspace *work,
                   struct flat_chunk chunk)
{
    const bool delayed = plan->settings->modem.q_delay;
    const vcomplex before = delayed ? symbol_before(plan, work, chunk) : (vcomplex){0};
    flat_modulate(plan, work, chunk);
    memcpy(work->cells, work->symbols, chunk.count * sizeof *work->cells);
    if (delayed)
        q_delay(work->cells, chunk.count, before);
}

struct antenna_cells flat_fade(const struct flat_plan *plan, struct flat_workspace *work,
                               struct flat_chunk chunk)
{
    const struct fading_config *fading = &plan->fading.config;
    const bool per_cell = fading->kind == FADING_PER_SYMBOL;
    fading_draw_symbols(&plan->fading, chunk.batch, per_cell ? chunk.first : 0,
                        per_cell ? chunk.count : 1, work->gains);
    for (uint32_t antenna = 0; antenna < fading->antennas; antenna++)
        random_gaussians(stream_of(chunk.batch, DRAW_NOISE, antenna), chunk.first, chunk.count,
                         &work->noise[antenna * chunk.count]);
    return (struct antenna_cells){fading->antennas, chunk.count, per_cell,
                                  work->gains,      work->noise, work->power};
}
