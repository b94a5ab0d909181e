/* One FEC block at a time, with vectors along its cells. An array of cells holds bicm_cells values,
 * at any alignment. A payload is packed, with its first bit in bit 7. */
#pragma once

#include "core/lanes.h"
#include "phy/atsc3/bicm.h"

/* Scratch memory for one thread, which serves any format. */
struct bicm_coder;

/* NULL if memory ran out. */
struct bicm_coder *bicm_coder_create(struct arena *arena) PER_ISA(bicm_coder_create);

/* Cells of unit mean power. */
void bicm_encode(const struct bicm *bicm, struct bicm_coder *coder, const uint8_t *payload,
                 float *re, float *im) PER_ISA(bicm_encode);

/* Equalised cells: each is the sent one plus Gaussian noise of power 1 / snr. All must be finite;
 * an snr of 0 erases its cell. */
struct received_cells {
    const float *re, *im, *snr;
};

/* Fills the payload, right or not. Gives the number of iterations that it ran. */
uint32_t bicm_decode(const struct bicm *bicm, struct bicm_coder *coder, struct received_cells cells,
                     struct bicm_effort effort, uint8_t *payload) PER_ISA(bicm_decode);

/* The same from soft bits, ln(P(0) / P(1)), as [cell][bit] with y_0 first. None may be NaN. */
uint32_t bicm_decode_soft(const struct bicm *bicm, struct bicm_coder *coder, const float *llr,
                          struct bicm_effort effort, uint8_t *payload) PER_ISA(bicm_decode_soft);

/* The same from the soft bits of a word, as ldpc_decoder_lanes.h has them. */
uint32_t bicm_decode_word(const struct bicm *bicm, struct bicm_coder *coder, const int16_t *soft,
                          struct bicm_effort effort, uint8_t *payload) PER_ISA(bicm_decode_word);
