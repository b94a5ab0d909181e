#include "phy/atsc3/ofdm_grid.h"

#include <string.h>

#include "core/units.h"
#include "phy/atsc3/bicm.h"
#include "phy/atsc3/frequency_interleaver.h"

struct builder {
    struct ofdm_grid *grid;
    struct frequency_interleaver interleaver;
    uint32_t *positions; /* [cell of a symbol] */
    uint8_t *sequence;   /* the scrambler's, with two bits for every cell */
    uint32_t symbol;     /* the next to fill */
    uint32_t *place;     /* likewise */
};

static float sign_of_bit(const uint8_t *sequence, size_t bit)
{
    return sequence[bit / 8] >> (7 - bit % 8) & 1 ? -1.0F : 1.0F;
}

static uint32_t kind_of(const struct ofdm_format *format, uint32_t symbol, uint32_t data_symbols)
{
    if (symbol < format->preamble_symbols)
        return symbol == 0 ? SYMBOL_FIRST_PREAMBLE : SYMBOL_PREAMBLE;
    const uint32_t data_symbol = symbol - format->preamble_symbols;
    return data_symbol == data_symbols ? SYMBOL_CLOSING
                                       : SYMBOL_DATA + data_symbol % format->pilots->dy;
}

/* `symbol` and *address count within the frame. */
static void add_symbol(struct builder *builder, uint32_t symbol, uint32_t kind, uint32_t *address)
{
    struct ofdm_grid *grid = builder->grid;
    const struct ofdm_format *format = &grid->format;
    const struct symbol_pattern *pattern = &grid->patterns[kind];
    const uint32_t row = builder->symbol * grid->stride;
    grid->kinds[builder->symbol++] = (uint8_t)kind;
    memcpy(&grid->idle.re[row], pattern->pilots, grid->carriers * sizeof(float));

    const bool preamble = symbol < format->preamble_symbols;
    const bool interleaved = preamble || format->frequency_interleaver;
    if (interleaved)
        frequency_interleaver_positions(&builder->interleaver, symbol, pattern->data_count,
                                        builder->positions);
    const uint32_t spare = symbol + 1 == format->preamble_symbols ? format->preamble_cells : 0;
    const uint32_t signalling = preamble ? pattern->active - spare : 0;
    for (uint32_t i = 0; i < pattern->active; i++) {
        const uint32_t cell = pattern->nulls_below + i;
        const uint32_t place =
            row + pattern->data_carriers[interleaved ? builder->positions[cell] : cell];
        if (i < signalling) {
            const size_t bit = 2 * ((size_t)symbol * grid->carriers + i);
            grid->idle.re[place] = (float)M_SQRT1_2 * sign_of_bit(builder->sequence, bit);
            grid->idle.im[place] = (float)M_SQRT1_2 * sign_of_bit(builder->sequence, bit + 1);
        } else {
            grid->idle.re[place] = sign_of_bit(builder->sequence, (*address)++);
            *builder->place++ = place;
        }
    }
}

bool ofdm_grid_init(struct ofdm_grid *grid, const struct ofdm_format *format,
                    const uint32_t *data_symbols, uint32_t frames, struct arena *arena)
{
    const uint32_t carriers = ofdm_carriers(format->fft, format->reduction);
    *grid = (struct ofdm_grid){*format, 0, carriers, ofdm_row_length(carriers)};
    for (uint32_t frame = 0; frame < frames; frame++)
        grid->symbols += ofdm_frame_symbols(format, data_symbols[frame]);
    for (uint32_t kind = 0; kind < SYMBOL_KINDS; kind++)
        symbol_pattern_init(&grid->patterns[kind], format, kind, arena);
    const size_t sequence_bytes = ofdm_grid_size(grid) / 4;
    grid->kinds = ARENA_NEW(arena, uint8_t, grid->symbols);
    grid->places = ARENA_NEW(arena, uint32_t, ofdm_grid_size(grid));
    grid->idle = iq_new(arena, ofdm_grid_size(grid));
    struct builder builder = {.grid = grid,
                              .positions = ARENA_NEW(arena, uint32_t, carriers),
                              .sequence = ARENA_NEW(arena, uint8_t, sequence_bytes),
                              .place = grid->places};
    if (!frequency_interleaver_init(&builder.interleaver, format->fft, arena) || arena->failed)
        return false;
    if (arena->counting)
        return true;
    scrambler_sequence(builder.sequence, sequence_bytes);
    for (uint32_t frame = 0; frame < frames; frame++)
        for (uint32_t symbol = 0, address = 0;
             symbol < ofdm_frame_symbols(format, data_symbols[frame]); symbol++)
            add_symbol(&builder, symbol, kind_of(format, symbol, data_symbols[frame]), &address);
    return true;
}

void ofdm_modulate(const struct ofdm_grid *grid, struct iq_arrays cells, struct fft *to_time,
                   float complex *scratch, size_t step, float complex *out)
{
    const uint32_t fft = grid->format.fft;
    const uint32_t guard = grid->format.guard->samples;
    float complex *samples = &scratch[fft];
    for (uint32_t symbol = 0; symbol < grid->symbols; symbol++) {
        iq_to_bins(ofdm_row(grid, cells, symbol), grid->carriers, scratch, fft);
        fft_run(to_time, scratch, samples);
        for (size_t i = 0; i < guard + fft; i++, out += step)
            *out = samples[(i + fft - guard) % fft];
    }
}
