/* The PUSCH leg: uplink data with the turbo code and soft combining, and HARQ-ACK among them. */
#pragma once

#include "phy/lte/precoder.h"
#include "phy/lte/pusch_detector.h"
#include "phy/lte/pusch_receiver.h"
#include "sim/legs/ack_keys.h"
#include "sim/legs/calibration.h"
#include "sim/legs/cell_keys.h"
#include "sim/legs/dmrs_keys.h"
#include "sim/legs/path_keys.h"
#include "sim/legs/receiver_keys.h"

enum { PUSCH_MOST_USERS = LTE_MOST_PRB, PUSCH_MOST_TRANSMISSIONS = 8 };

struct pusch_user {
    int32_t rnti, first_prb, rank, field, tx_antennas, precoder;
    const char *payload_hex;
    struct ack_settings ack;
    struct path_settings path;
    bool measure;

    /* Filled by validation. */
    const char *payload_digits[LTE_MOST_CODEWORDS]; /* within payload_hex, or NULL */
    uint32_t band, first_layer, first_port;         /* the last two count within the band */
    uint32_t layer_offset, codeword_offset;         /* its first ones among those of all users */
};

/* Resource blocks, and the users that share them. */
struct pusch_band {
    uint32_t user_count, layer_count, port_count;
    uint32_t users[LTE_MOST_LAYERS];
    uint32_t layer_indices[LTE_MOST_LAYERS]; /* among those of all users */
    struct dmrs_layer layers[LTE_MOST_LAYERS];
};

/* Of a user with some rank. */
struct pusch_formats {
    uint32_t count; /* 0 if no user has that rank */
    struct pusch_format of[LTE_MOST_CODEWORDS];
};

struct pusch_section {
    int32_t n_prb, mcs, frc, modulation, tbs; /* frc and modulation are choices */
    struct number_list rv;
    int32_t max_transmissions;
    int32_t ack_bits, ack_offset_index, ack_symbols, ri_bits, ri_offset_index;
    enum control_mapping ack_mapping;
    bool per_user_metrics;
};

struct pusch_receiver_section {
    struct receiver_choice choice;
    int32_t iterations;
    int32_t dtx; /* a row of pusch_detectors */
    struct calibration_goal goal;
    double dtx_threshold, window_advance_us;
};

struct pusch_settings {
    struct cell_settings cell;
    struct pusch_section pusch;
    struct dmrs_settings dmrs;
    struct record_list users; /* of struct pusch_user */
    struct channel_settings channel;
    struct pusch_receiver_section receiver;

    /* Filled by validation. */
    struct pusch_formats ranks[LTE_MOST_LAYERS]; /* [rank - 1], not yet prepared */
    size_t band_count, layer_count, codeword_count;
    struct pusch_band *bands;
    uint32_t versions[PUSCH_MOST_TRANSMISSIONS]; /* the redundancy version of each transmission */
    const struct pusch_detector *detector;       /* for its properties */
};

static inline const struct pusch_user *pusch_user(const struct pusch_settings *settings,
                                                  size_t index)
{
    return (const struct pusch_user *)settings->users.records + index;
}

/* The first user's first. Its allocation, modulation and kinds of control information are
 * everyone's. */
static inline const struct pusch_format *pusch_first_format(const struct pusch_settings *settings)
{
    return settings->ranks[pusch_user(settings, 0)->rank - 1].of;
}

/* The payload and its CRCs over the bits that one transmission has for them. */
static inline double pusch_code_rate(const struct pusch_format *format)
{
    return (double)(format->transport.total_bits - format->transport.blocks[0].filler) /
           pusch_data_bits(format);
}

static inline bool pusch_detects_dtx(const struct pusch_settings *settings)
{
    return pusch_first_format(settings)->ack.bits > 0 && !settings->detector->always_believes;
}

/* The threshold that is the same at every point, or NaN if a calibration must find each point's. */
double pusch_fixed_threshold(const struct pusch_settings *settings);

extern const struct key pusch_section_keys[], pusch_dmrs_keys[], pusch_user_keys[],
    pusch_receiver_keys[];
ISA_DECLARE(struct cut, pusch_cut);

bool pusch_validate(struct pusch_settings *settings, const struct checker *checker);

/* Fills settings->ranks and settings->versions from the `pusch` section. */
bool pusch_read_grant(struct pusch_settings *settings, const struct checker *checker);

/* Completes the users, and fills settings->bands. */
bool pusch_read_users(struct pusch_settings *settings, const struct checker *checker);

bool pusch_is_decodable(const struct pusch_settings *settings);

/* Adds the format and each user's grant to a map. False if the blocks cannot be decoded. */
bool pusch_check(const struct pusch_settings *settings, struct value *report);

/* Adds the format's sizes to a map. */
void pusch_describe_format(const struct pusch_format *format, struct value *out);

/* Adds a user's grant to a map, with the lists `layers` and `codewords`. */
void pusch_describe_user(const struct pusch_settings *settings, size_t index, struct value *out);
