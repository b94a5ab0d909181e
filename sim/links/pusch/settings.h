/* Link `pusch`: uplink data with the turbo code and HARQ, and HARQ-ACK among them. */
#pragma once

#include "phy/lte/precoder.h"
#include "phy/lte/pusch.h"
#include "sim/legs/ack_keys.h"
#include "sim/legs/calibration.h"
#include "sim/legs/cell_keys.h"
#include "sim/legs/dmrs_keys.h"
#include "sim/legs/path_keys.h"
#include "sim/links/ack_metrics.h"

enum { PUSCH_MOST_USERS = LTE_MOST_PRB, PUSCH_MOST_TRANSMISSIONS = 8 };

enum pusch_estimation { PUSCH_IDEAL, PUSCH_BEST };
enum pusch_dtx { PUSCH_DTX_NONE, PUSCH_DTX_ENERGY, PUSCH_DTX_CFAR };

enum pusch_metric {
    PUSCH_BLER,
    PUSCH_BER,
    PUSCH_RESIDUAL_BLER,
    PUSCH_THROUGHPUT,
    PUSCH_UNDETECTED,
    PUSCH_FIRST_ACK_METRIC,
    PUSCH_RI_ERROR = PUSCH_FIRST_ACK_METRIC + ACK_METRICS,
    PUSCH_CHANNEL_MSE,
    PUSCH_METRICS,
};

/* The squared error is counted as a share of this. */
#define PUSCH_LARGEST_MSE 1e6

struct pusch_user {
    int32_t rnti, first_prb, rank, field, tx_antennas, precoder;
    const char *payload_hex;
    struct ack_settings ack;
    struct path_settings path;
    bool measure;

    /* Filled by validation. */
    const char *payload_digits[LTE_MOST_CODEWORDS]; /* within payload_hex, or NULL */
    uint32_t band, first_layer, first_port;         /* the last two count within the band */
};

/* Resource blocks, and the users that share them. */
struct pusch_band {
    uint32_t user_count, layer_count, port_count;
    uint32_t users[LTE_MOST_LAYERS];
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

struct pusch_receiver {
    enum pusch_estimation estimator;
    int32_t iterations;
    enum pusch_dtx dtx;
    struct calibration_goal goal;
    double dtx_threshold, window_advance_us;
};

struct pusch_settings {
    struct cell_settings cell;
    struct pusch_section pusch;
    struct dmrs_settings dmrs;
    struct record_list users; /* of struct pusch_user */
    struct channel_settings channel;
    struct pusch_receiver receiver;

    /* Filled by validation. */
    struct pusch_formats ranks[LTE_MOST_LAYERS]; /* [rank - 1], not yet prepared */
    size_t band_count;
    struct pusch_band *bands;
    uint32_t versions[PUSCH_MOST_TRANSMISSIONS]; /* the redundancy version of each round */
    size_t metric_count;
    const struct link_metric *metrics; /* [all users, then each one if there are several][metric] */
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
    return pusch_first_format(settings)->ack.bits > 0 && settings->receiver.dtx != PUSCH_DTX_NONE;
}

/* The threshold that is the same at every point, or NaN if a calibration must find each point's. */
double pusch_fixed_threshold(const struct pusch_settings *settings);

extern const struct key pusch_keys[];
extern const struct metric_info pusch_metrics[PUSCH_METRICS + 1];
extern const struct link pusch_link;

bool pusch_validate(void *memory, const struct checker *checker, struct link_facts *facts);

/* Fills settings->ranks and settings->versions from the `pusch` section. */
bool pusch_read_grant(struct pusch_settings *settings, const struct checker *checker);

/* Completes the users, and fills settings->bands. */
bool pusch_read_users(struct pusch_settings *settings, const struct checker *checker);

/* After those two, and the channel. */
void pusch_estimate_memory(const struct pusch_settings *settings, struct link_facts *facts);

bool pusch_is_decodable(const struct pusch_settings *settings);

bool pusch_check(const void *memory, struct value *report);
double pusch_closed_form(const void *memory, size_t metric, double snr_db);

/* Adds the format's sizes to a map. */
void pusch_describe_format(const struct pusch_format *format, struct value *out);

/* Adds a user's grant to a map, with the lists `layers` and `codewords`. */
void pusch_describe_user(const struct pusch_settings *settings, size_t index, struct value *out);
