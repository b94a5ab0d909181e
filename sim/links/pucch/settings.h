/* Link `pucch`: ACK/NACK of many users, code-multiplexed on PUCCH format 1, 1a or 1b. */
#pragma once

#include "phy/lte/pucch_filters.h"
#include "sim/links/cell_keys.h"
#include "sim/links/channel_keys.h"

enum { PUCCH_MOST_USERS = 512, PUCCH_AGGREGATION_LEVELS = 4 };

enum pucch_rotation {
    ROTATION_NONE,
    ROTATION_LTE,
    ROTATION_ALTERNATE,
    ROTATION_PROGRESSIVE,
    ROTATION_BY_POWER,
};
enum pucch_scheduler { SCHEDULER_FIXED, SCHEDULER_CCE };
enum pucch_estimator { ESTIMATOR_IDEAL, ESTIMATOR_MATCHED, ESTIMATOR_BEST };
enum pucch_dtx { DTX_NONE, DTX_ENERGY, DTX_COHERENT, DTX_OFF_AXIS };
enum pucch_calibration { CALIBRATION_WITH_USERS, CALIBRATION_NOISE_ONLY };

enum pucch_metric {
    METRIC_ACK_TO_NACK,
    METRIC_NACK_TO_ACK,
    METRIC_ACK_MISSED,
    METRIC_DTX_TO_ACK,
    METRIC_DTX_MISSED,
    PUCCH_METRICS,
};

/* One entry of `users`. It stands for as many users as it has resources or CCEs. */
struct user_settings {
    struct number_list resource, cce, ack;
    double ack_probability, dtx_probability;
    struct distribution power_db, timing_offset_us, frequency_offset_hz;
    int32_t cell_id;
    bool measure;
};

struct pucch_user {
    const struct user_settings *settings;
    uint32_t n_pucch;
    int32_t cce; /* KEY_UNSET unless the scheduler decides whether it is there */
    int32_t cell_id;
    uint32_t terminal; /* picks its random numbers; users that share it share a transmitter */
    bool measured;
};

struct pucch_section {
    enum pucch_format format;
    struct pucch_config config;
    enum pucch_rotation rotation;
    double rotation_deg, power_threshold_db;
    enum pucch_part rotate;
    bool swap_in_odd_cells;
    int32_t cce_offset;
    enum pucch_scheduler scheduler;
    struct number_list aggregation_weights;
    bool per_user_metrics;
};

struct receiver_section {
    enum pucch_estimator estimator;
    enum pucch_dtx dtx;
    double dtx_to_ack, gate_share;
    enum pucch_calibration calibration;
    int64_t calibration_samples;
    double energy_threshold, ack_threshold, nack_threshold, off_axis_deg;
    double window_advance_us;
};

struct pucch_settings {
    struct cell_settings cell;
    struct pucch_section pucch;
    struct record_list entries; /* of struct user_settings */
    struct channel_settings channel;
    struct receiver_section receiver;

    /* Filled by validation. */
    uint32_t user_count;
    struct pucch_user *users;
    enum pucch_alphabet alphabet;
    bool selects;    /* the receiver chooses among several resources */
    uint32_t rounds; /* subframes in a trial, one HARQ round trip apart */
    bool orthogonal; /* no user can leak into another's correlator */
    size_t metric_count;
    const struct link_metric *metrics; /* [pooled, then each user if asked][enum pucch_metric] */
};

/* A terminal that has several resources. Where there is one, it alone is measured. */
struct pucch_terminal {
    const struct user_settings *settings;
    uint32_t resource_count, resources[8];
    bool implicit; /* some of them follow from a CCE */
};

#define USER(name) #name, .offset = offsetof(struct user_settings, name)
#define PUCCH_PATH_KEYS                                                                   \
    {USER(power_db),                                                                      \
     .type = KEY_DISTRIBUTION,                                                            \
     .unit = "dB",                                                                        \
     .min = -100,                                                                         \
     .max = 60,                                                                           \
     .fallback = "0",                                                                     \
     .help = "Mean received power, relative to the user that the SNR refers to."},        \
        {USER(timing_offset_us),                                                          \
         .type = KEY_DISTRIBUTION,                                                        \
         .unit = "us",                                                                    \
         .min = -100,                                                                     \
         .max = 100,                                                                      \
         .fallback = "0",                                                                 \
         .help = "Arrival time; positive is late."},                                      \
    {                                                                                     \
        USER(frequency_offset_hz), .type = KEY_DISTRIBUTION, .unit = "Hz", .min = -15000, \
                                   .max = 15000, .fallback = "0",                         \
                                   .help = "Of the user's carrier from the receiver's."   \
    }

extern const struct key pucch_keys[], pucch_section_keys[], pucch_user_keys[],
    pucch_receiver_keys[];
extern const struct metric_info pucch_metrics[PUCCH_METRICS + 1];
extern const struct link pucch_link;

bool pucch_validate(void *memory, const struct checker *checker, struct link_facts *facts);

/* The parts of that. The air comes first; `terminal` is NULL or becomes the first users. */
bool pucch_validate_air(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                        const struct checker *checker);
bool pucch_expand_users(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                        const struct checker *checker);
bool pucch_validate_receiver(struct pucch_settings *settings, const struct checker *checker,
                             struct link_facts *facts);

static inline bool pucch_in_own_cell(const struct pucch_settings *settings, uint32_t user)
{
    return settings->users[user].cell_id == settings->cell.lte.id;
}

static inline bool pucch_users_collide(const struct pucch_user *a, const struct pucch_user *b)
{
    return a->n_pucch == b->n_pucch && a->cell_id == b->cell_id;
}

/* Whether the second test of the coherent or the off_axis detector has its threshold given. */
static inline bool pucch_second_threshold_given(const struct receiver_section *receiver)
{
    return receiver->dtx == DTX_COHERENT
               ? !isnan(receiver->ack_threshold)
               : receiver->dtx == DTX_OFF_AXIS && !isnan(receiver->off_axis_deg);
}
