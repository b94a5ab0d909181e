/* Linear MMSE detection of up to four layers, and the inverse of the DFT precoder. */
#pragma once

#include "core/lanes.h"
#include "phy/lte/pusch_receiver.h"

/* Whole channels: of[layer][antenna * antenna_stride + symbol * symbol_stride + subcarrier]. */
struct pusch_responses {
    const vcomplex *of[LTE_MOST_LAYERS];
    size_t antenna_stride, symbol_stride;
};

/* A subframe on some resource blocks. What was received is signal + noise_amplitude * noise, as
 * [antenna][symbol][subcarrier]; a receiver looks only at that sum, unless it is told more. */
struct pusch_reception {
    uint32_t antennas, layers;
    const vcomplex *signal, *noise;
    float noise_amplitude;
    const struct dmrs_layer *dmrs;               /* [layer] */
    const vcomplex *references[LTE_MOST_LAYERS]; /* [slot][subcarrier] */
    const struct pusch_responses *responses;     /* NULL unless the receiver is told the channel */
};

/* Of one layer. Each symbol is the sent point plus noise of power 1 / sinr[column]. */
struct pusch_equalised {
    vcomplex *symbols; /* [column][row] */
    vfloat sinr[PUSCH_MOST_COLUMNS];
    /* The layer's own share of its output, and the rest, summed apart for precision. */
    vfloat kept[PUSCH_MOST_COLUMNS], lost[PUSCH_MOST_COLUMNS];
    vfloat squared_error; /* of the channel that was used, summed over the data's elements */
};

/* What is known of one resource block in one SC-FDMA symbol: of[layer][antenna * stride +
 * subcarrier]. */
struct pusch_channel {
    const vcomplex *of[LTE_MOST_LAYERS];
    size_t stride;
    vfloat noise_power;
};

/* A receiver's channel_at, for a `struct pusch_responses`. */
void pusch_responses_at(void *responses, uint32_t symbol, size_t first,
                        struct pusch_channel *channel) PER_ISA(pusch_responses_at);

/* A receiver that is told nothing. It finds the noise power for a channel that comes without. */
extern const struct pusch_stages pusch_dmrs_estimator PER_ISA(pusch_dmrs_estimator);

struct pusch_equaliser {
    const struct pusch_format *format;
    vcomplex *scratch; /* [subcarrier] */

    /* As in `struct pusch_stages`. */
    void (*channel_at)(void *source, uint32_t symbol, size_t first, struct pusch_channel *channel);
    void *source;
    struct pusch_channel channel; /* with its noise_power set */

    const struct pusch_responses *truth; /* only for squared_error, or NULL */
    bool only_ack;                       /* leaves out the columns without HARQ-ACK */
};

/* Fills out[layer]. */
void pusch_equalise(struct pusch_equaliser *equaliser, const struct pusch_reception *reception,
                    struct pusch_equalised *out) PER_ISA(pusch_equalise);
