/* What the leg's files share. A cell is what the channel carries at one time: a symbol, or with Q
 * delay halves of two. */
#pragma once

#include "phy/modem/combiner_lanes.h"
#include "sim/legs/adapter.h"
#include "sim/legs/flat/leg_lanes.h"

enum { FLAT_PROBED_SYMBOLS = 16 * FLAT_CHUNK }; /* from which the noise is estimated */

struct flat_workspace {
    /* Of a chunk. */
    vuint labels[FLAT_CHUNK], decided[FLAT_CHUNK];
    vcomplex symbols[FLAT_CHUNK], cells[FLAT_CHUNK], power[FLAT_CHUNK];
    vcomplex gains[CHANNEL_MOST_ANTENNAS * FLAT_CHUNK]; /* as struct antenna_cells */
    vcomplex noise[CHANNEL_MOST_ANTENNAS * FLAT_CHUNK]; /* of unit power, until it is combined */
    vfloat llr[FLAT_CHUNK * MOST_SYMBOL_BITS];

    struct flat_message message;
    struct batch shown; /* by the cut */

    /* With a code. */
    void *coder;
    slice *word, *decoded;
    size_t points_at_once;
    vsoft *soft; /* [point][flat_soft_size] */

    /* With a receiver in plain C. */
    struct adapter *adapter;
    vcomplex *probed, *probed_power; /* [FLAT_PROBED_SYMBOLS], with a code */
};

extern const struct cut flat_cut PER_ISA(flat_cut);

/* The vectors that hold the soft bits of a message. Each batch takes half of one for each bit. */
LANE_INLINE size_t flat_soft_size(const struct flat_settings *settings)
{
    return ((size_t)settings->sizes.word_bits * flat_batches(settings) + 1) / 2;
}

/* Its count is 0 past the block's end. */
LANE_INLINE struct flat_chunk flat_chunk_at(const struct flat_plan *plan, struct batch batch,
                                            uint32_t first)
{
    const uint32_t symbols = plan->settings->sizes.symbols;
    const uint32_t left = first < symbols ? symbols - first : 0;
    return (struct flat_chunk){batch, first, left < FLAT_CHUNK ? left : FLAT_CHUNK};
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `chunk` is declared */
#define FLAT_EACH_CHUNK(chunk, plan, of_batch)                                    \
    for (struct flat_chunk chunk = flat_chunk_at(plan, of_batch, 0); chunk.count; \
         chunk = flat_chunk_at(plan, chunk.batch, chunk.first + FLAT_CHUNK))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Which of the message's batches that is. */
LANE_INLINE uint32_t flat_half(const struct flat_workspace *work, struct batch batch)
{
    return (uint32_t)(batch.first_trial - work->message.first.first_trial) / LANES;
}

LANE_INLINE slice flat_trials_of(uint32_t half)
{
    return slice_of(lane_splat_int(-1), half);
}

/* Fills labels. */
void flat_label(const struct flat_plan *plan, struct flat_workspace *work, struct flat_chunk chunk)
    PER_ISA(flat_label);

/* Fills labels and symbols. */
void flat_modulate(const struct flat_plan *plan, struct flat_workspace *work,
                   struct flat_chunk chunk) PER_ISA(flat_modulate);

/* Fills those and cells. */
void flat_transmit(const struct flat_plan *plan, struct flat_workspace *work,
                   struct flat_chunk chunk) PER_ISA(flat_transmit);

/* Fills gains and noise, and gives them with the noise as the samples. */
struct antenna_cells flat_fade(const struct flat_plan *plan, struct flat_workspace *work,
                               struct flat_chunk chunk) PER_ISA(flat_fade);

/* After both: what an antenna receives of a cell. */
LANE_INLINE vcomplex flat_received(const struct flat_workspace *work,
                                   const struct antenna_cells *faded, size_t antenna, size_t cell,
                                   float noise_amplitude)
{
    return vc_scale_add(faded->samples[antenna * faded->count + cell], lane_splat(noise_amplitude),
                        vc_mul(antenna_gain(faded, antenna, cell), work->cells[cell]));
}
