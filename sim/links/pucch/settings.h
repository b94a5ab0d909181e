/* Link `pucch`: ACK/NACK of many users, code-multiplexed on PUCCH format 1, 1a or 1b. */
#pragma once

#include "phy/lte/pucch.h"
#include "sim/links/cell_keys.h"
#include "sim/links/channel_keys.h"

enum { PUCCH_MOST_USERS = 512 };

enum pucch_rotation { ROTATION_NONE, ROTATION_LTE };
enum pucch_estimator { ESTIMATOR_IDEAL, ESTIMATOR_MATCHED };
enum pucch_dtx { DTX_NONE, DTX_ENERGY };

enum pucch_metric {
    METRIC_ACK_TO_NACK,
    METRIC_NACK_TO_ACK,
    METRIC_ACK_MISSED,
    METRIC_DTX_TO_ACK,
    METRIC_DTX_MISSED,
    PUCCH_METRICS,
};

/* One entry of `users`. It stands for as many users as it has resources. */
struct user_settings {
    struct number_list resource, ack;
    double ack_probability, dtx_probability;
    struct distribution power_db, timing_offset_us;
    bool measure;
};

struct pucch_user {
    const struct user_settings *settings;
    uint32_t n_pucch;
};

struct pucch_settings {
    struct cell_settings cell;
    struct pucch_section {
        enum pucch_format format;
        struct pucch_config config;
        enum pucch_rotation rotation;
    } pucch;
    struct record_list entries; /* of struct user_settings */
    struct channel_settings channel;
    struct receiver_section {
        enum pucch_estimator estimator;
        enum pucch_dtx dtx;
        double dtx_to_ack, energy_threshold;
    } receiver;

    /* Filled by validation. A user's index picks its random numbers. */
    uint32_t user_count;
    struct pucch_user *users;
    const struct link_metric *metrics;
};

extern const struct key pucch_keys[];
extern const struct metric_info pucch_metrics[PUCCH_METRICS + 1];
extern const struct link pucch_link;

bool pucch_validate(void *memory, const struct checker *checker, struct link_facts *facts);
