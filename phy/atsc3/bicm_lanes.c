#include "phy/atsc3/bicm_lanes.h"

#include "core/lane_math.h"
#include "phy/atsc3/ldpc_decoder_lanes.h"
#include "phy/modem/summed_lanes.h"

struct bicm_coder {
    struct bicm_block block;
    int16_t planes[BICM_LONG_BITS + BICM_MOST_CELL_BITS * MOST_LANES]; /* [bit][plane_size] */
    int16_t soft[BICM_LONG_BITS];                                      /* in the word's order */
    struct ldpc_decoder *decoder;
};

static size_t plane_size(const struct bicm *bicm)
{
    return bicm_cells(bicm->format) + MOST_LANES;
}

struct bicm_coder *bicm_coder_create(struct arena *arena)
{
    struct bicm_coder *coder = ARENA_NEW(arena, struct bicm_coder, 1);
    if (coder)
        coder->decoder = ldpc_decoder_create(arena);
    return coder && coder->decoder ? coder : NULL;
}

void bicm_encode(const struct bicm *bicm, struct bicm_coder *coder, const uint8_t *payload,
                 float *re, float *im)
{
    bicm_encode_block(bicm, payload, &coder->block);
    const size_t cells = bicm_cells(bicm->format);
    for (size_t i = 0; i < cells; i++) {
        re[i] = bicm->constellation.re[coder->block.cell_words[i]];
        im[i] = bicm->constellation.im[coder->block.cell_words[i]];
    }
}

/* Stores ratios as the decoder's soft bits. */
LANE_INLINE void quantise(vfloat ratios, int16_t *to)
{
    typedef int16_t vhalf __attribute__((vector_size(2 * LANES)));
    const vfloat clipped = lane_min(lane_max(ratios * LDPC_UNIT, lane_splat(-LDPC_MOST_SOFT)),
                                    lane_splat(LDPC_MOST_SOFT));
    const vhalf soft = __builtin_convertvector((vint)(clipped + LANE_ROUNDER), vhalf);
    memcpy(to, &soft, sizeof soft);
}

LANE_INLINE void demap(uint32_t bits, const struct bicm *bicm, struct received_cells cells,
                       int16_t *planes)
{
    const size_t count = bicm_cells(bicm->format);
    const size_t stride = plane_size(bicm);
    for (size_t i = 0; i < count; i += LANES) {
        const vcomplex y = {lane_load_some(&cells.re[i], count - i),
                            lane_load_some(&cells.im[i], count - i)};
        vfloat ratios[BICM_MOST_CELL_BITS];
        quadrant_ratios(&bicm->constellation, bits, y, lane_load_some(&cells.snr[i], count - i),
                        ratios);
#pragma GCC unroll 8
        for (size_t bit = 0; bit < bits; bit++)
            quantise(ratios[bit], &planes[bit * stride + i]);
    }
}

uint32_t bicm_decode_word(const struct bicm *bicm, struct bicm_coder *coder, const int16_t *soft,
                          struct bicm_effort effort, uint8_t *payload)
{
    const uint32_t iterations =
        ldpc_decode(coder->decoder, &bicm->code, effort, soft, coder->block.bytes);
    outer_decode(&bicm->outer, coder->block.bytes);
    bicm_scramble(bicm, coder->block.bytes, payload);
    return iterations;
}

static uint32_t decode_planes(const struct bicm *bicm, struct bicm_coder *coder,
                              struct bicm_effort effort, uint8_t *payload)
{
    for (size_t i = 0; i < bicm->interleaver.run_count; i++) {
        const struct bit_run run = bicm->interleaver.runs[i];
        memcpy(&coder->soft[run.position], &coder->planes[run.plane * plane_size(bicm) + run.cell],
               run.count * sizeof(int16_t));
    }
    return bicm_decode_word(bicm, coder, coder->soft, effort, payload);
}

uint32_t bicm_decode(const struct bicm *bicm, struct bicm_coder *coder, struct received_cells cells,
                     struct bicm_effort effort, uint8_t *payload)
{
    if (bicm->format.cell_bits == 2)
        demap(2, bicm, cells, coder->planes);
    else if (bicm->format.cell_bits == 4)
        demap(4, bicm, cells, coder->planes);
    else if (bicm->format.cell_bits == 6)
        demap(6, bicm, cells, coder->planes);
    else
        demap(8, bicm, cells, coder->planes);
    return decode_planes(bicm, coder, effort, payload);
}

uint32_t bicm_decode_soft(const struct bicm *bicm, struct bicm_coder *coder, const float *llr,
                          struct bicm_effort effort, uint8_t *payload)
{
    const size_t count = bicm_cells(bicm->format);
    const size_t bits = bicm->format.cell_bits;
    for (size_t i = 0; i < count; i += LANES) {
        for (size_t bit = 0; bit < bits; bit++) {
            vfloat ratios = {0};
            for (size_t lane = 0; lane < LANES && i + lane < count; lane++)
                ratios[lane] = llr[(i + lane) * bits + bit];
            quantise(ratios, &coder->planes[bit * plane_size(bicm) + i]);
        }
    }
    return decode_planes(bicm, coder, effort, payload);
}
