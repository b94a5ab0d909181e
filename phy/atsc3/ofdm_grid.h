/* A cycle of frames as one array of symbols and carriers: grid[symbol * stride + carrier]. */
#pragma once

#include "core/fft.h"
#include "core/iq_arrays.h"
#include "phy/atsc3/carriers.h"

/* Rows are padded with zeros to a multiple of this, so that vector code needs no tails. */
enum { OFDM_ROW_STEP = 32 };

static inline uint32_t ofdm_row_length(uint32_t count)
{
    return (count + OFDM_ROW_STEP - 1) / OFDM_ROW_STEP * OFDM_ROW_STEP;
}

struct ofdm_grid {
    struct ofdm_format format;
    uint32_t symbols, carriers, stride;
    struct symbol_pattern patterns[SYMBOL_KINDS];
    uint8_t *kinds;   /* [symbol] */
    uint32_t *places; /* [address of each frame in turn]: its place in the grid */

    /* What is sent without any PLP: pilots, dummy cells (7.2.6.5), and pseudo-random QPSK in
     * place of the preamble's coded signalling. */
    struct iq_arrays idle;
};

/* data_symbols[frame] leaves out preamble and closing symbols. False if memory ran out. */
bool ofdm_grid_init(struct ofdm_grid *grid, const struct ofdm_format *format,
                    const uint32_t *data_symbols, uint32_t frames, struct arena *arena);

/* Each symbol with its guard, into out[sample * step]. `scratch` holds two transforms, of which the
 * first is zero outside the carriers. */
void ofdm_modulate(const struct ofdm_grid *grid, struct iq_arrays cells, struct fft *to_time,
                   float complex *scratch, size_t step, float complex *out);

static inline size_t ofdm_grid_size(const struct ofdm_grid *grid)
{
    return (size_t)grid->symbols * grid->stride;
}

static inline const struct symbol_pattern *ofdm_pattern(const struct ofdm_grid *grid,
                                                        uint32_t symbol)
{
    return &grid->patterns[grid->kinds[symbol]];
}

static inline struct iq_arrays ofdm_row(const struct ofdm_grid *grid, struct iq_arrays cells,
                                        size_t symbol)
{
    return iq_at(cells, symbol * grid->stride);
}
