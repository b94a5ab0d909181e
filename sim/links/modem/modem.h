/* Link `modem`: one modulation over a flat channel, with maximum-ratio combining. */
#pragma once

#include "phy/atsc3/bicm_parts.h"
#include "phy/fec/turbo.h"
#include "phy/modem/modulation.h"
#include "sim/links/channel_keys.h"

enum modem_code { CODE_NONE, CODE_TURBO, CODE_LDPC };
enum modem_metric { MODEM_BER, MODEM_SER, MODEM_BLER, MODEM_METRICS };

struct modem_settings {
    struct modem_section {
        enum modulation modulation;
        enum modem_code code;
        int32_t block_bits;
        double rotation_deg;
        bool q_delay;
        double code_rate;
        int32_t iterations;
        bool early_stop;
        int32_t code_length;
        enum outer_code outer_code;
    } modem;
    struct channel_settings channel;

    uint32_t symbols, payload_bits; /* in a block */
    struct bicm_format format;      /* of the LDPC code */
    bool importance;
};

struct modem_plan {
    const struct modem_settings *settings;
    uint64_t seed;
    size_t point_count;
    const float *noise_amplitudes; /* [point] */
    struct fading_plan fading;
    struct diversity diversity;
    bool rotated; /* or with Q delay */
    float complex turn;
    struct turbo_code code;
    uint32_t *positions;     /* [symbol][bit]: in the code word; NULL without the turbo code */
    const struct bicm *bicm; /* NULL without the LDPC code */
};

extern const struct link modem_link;
ISA_DECLARE(struct link_kernel, modem_kernel);
