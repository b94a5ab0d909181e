/* Link `modem`: one modulation over a flat channel, with maximum-ratio combining. */
#pragma once

#include "phy/atsc3/bicm.h"
#include "phy/modem/modulation.h"
#include "sim/legs/channel_keys.h"
#include "sim/links/link.h"

enum { MODEM_DVB_T2_ANGLE = 1000 }; /* rotation_deg: dvb_t2, until validation puts in the angle */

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

    /* Filled by validation. */
    uint32_t symbols, payload_bits; /* in a block */
    struct bicm_format format;      /* of the LDPC code */
    bool importance;
};

/* Whether each symbol fails independently of the others. */
static inline bool modem_is_memoryless(const struct modem_settings *settings)
{
    return settings->channel.fading.kind != FADING_DOPPLER && settings->modem.code == CODE_NONE;
}

extern const struct key modem_keys[];
extern const struct metric_info modem_metrics[MODEM_METRICS + 1];
extern const struct link modem_link;

bool modem_validate(void *memory, const struct checker *checker, struct link_facts *facts);
bool modem_check(const void *memory, struct value *report);
double modem_closed_form(const void *memory, size_t metric, double snr_db);
