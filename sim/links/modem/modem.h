/* Link `modem`: one modulation over a flat channel, with maximum-ratio combining. */
#pragma once

#include "phy/modem/modulation.h"
#include "sim/links/channel_keys.h"

enum modem_code { CODE_NONE };
enum modem_metric { MODEM_BER, MODEM_SER, MODEM_BLER, MODEM_METRICS };

struct modem_settings {
    struct modem_section {
        enum modulation modulation;
        enum modem_code code;
        int32_t block_bits;
        double rotation_deg;
        bool q_delay;
    } modem;
    struct channel_settings channel;

    uint32_t symbols; /* in a block */
};

struct modem_plan {
    const struct modem_settings *settings;
    uint64_t seed;
    size_t point_count;
    const float *noise_amplitudes; /* [point] */
    struct fading_plan fading;
    bool rotated; /* or with Q delay */
    float complex turn;
};

extern const struct link modem_link;
ISA_DECLARE(struct link_kernel, modem_kernel);
