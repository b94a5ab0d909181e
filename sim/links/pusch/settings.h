/* Link `pusch`: uplink data with the turbo code and HARQ, and HARQ-ACK on the constellation's
 * corners. */
#pragma once

#include "phy/lte/pusch.h"
#include "sim/links/ack_keys.h"
#include "sim/links/calibration.h"
#include "sim/links/cell_keys.h"
#include "sim/links/dmrs_keys.h"
#include "sim/links/path_keys.h"

enum { PUSCH_MOST_USERS = LTE_MOST_PRB, PUSCH_MOST_TRANSMISSIONS = 8 };

enum pusch_estimation { PUSCH_IDEAL, PUSCH_BEST };
enum pusch_dtx { PUSCH_DTX_NONE, PUSCH_DTX_ENERGY };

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
    int32_t rnti, first_prb, rank, field;
    const char *payload_hex;
    struct ack_settings ack;
    struct path_settings path;
    bool measure;

    const slice *payload; /* from payload_hex, or NULL */
};

struct pusch_section {
    int32_t n_prb, mcs, frc, modulation, tbs; /* frc and modulation are choices */
    struct number_list rv;
    int32_t max_transmissions;
    int32_t ack_bits, ack_offset_index, ack_symbols, ri_bits, ri_offset_index;
    enum control_mapping ack_mapping;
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
    struct pusch_format format;                  /* not yet prepared */
    uint32_t versions[PUSCH_MOST_TRANSMISSIONS]; /* the redundancy version of each round */
    const struct link_metric *metrics;
};

static inline const struct pusch_user *pusch_user(const struct pusch_settings *settings,
                                                  size_t index)
{
    return (const struct pusch_user *)settings->users.records + index;
}

/* The payload and its CRCs over the bits that one transmission has for them. */
static inline double pusch_code_rate(const struct pusch_format *format)
{
    return (double)(format->transport.total_bits - format->transport.blocks[0].filler) /
           pusch_data_bits(format);
}

static inline bool pusch_detects_dtx(const struct pusch_settings *settings)
{
    return settings->format.ack.bits > 0 && settings->receiver.dtx != PUSCH_DTX_NONE;
}

extern const struct key pusch_keys[];
extern const struct metric_info pusch_metrics[PUSCH_METRICS + 1];
extern const struct link pusch_link;

bool pusch_validate(void *memory, const struct checker *checker, struct link_facts *facts);

/* Fills settings->format and settings->versions from the `pusch` section. */
bool pusch_read_grant(struct pusch_settings *settings, const struct checker *checker);

/* Adds the format's sizes to a map. */
void pusch_describe_format(const struct pusch_format *format, struct value *out);
