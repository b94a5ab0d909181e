/* Link `pucch`: ACK/NACK of many users, code-multiplexed on PUCCH format 1, 1a or 1b. */
#pragma once

#include "phy/lte/pucch_filters.h"
#include "sim/links/ack_keys.h"
#include "sim/links/calibration.h"
#include "sim/links/cell_keys.h"
#include "sim/links/path_keys.h"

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

/* One entry of `users`. It stands for as many users as it has resources or CCEs. */
struct user_settings {
    struct number_list resource, cce;
    struct ack_settings ack;
    struct path_settings path;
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
    struct calibration_goal goal;
    double gate_share;
    enum pucch_calibration calibration;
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
    bool importance;
    size_t metric_count;
    const struct link_metric *metrics; /* [pooled, then each user if asked][enum ack_metric] */
};

/* A terminal that has several resources. Where there is one, it alone is measured. */
struct pucch_terminal {
    const struct user_settings *settings;
    uint32_t resource_count, resources[8];
    bool implicit; /* some of them follow from a CCE */
};

extern const struct key pucch_keys[], pucch_section_keys[], pucch_user_keys[],
    pucch_receiver_keys[];
extern const struct metric_info pucch_metrics[ACK_METRICS + 1];
extern const struct link pucch_link;

bool pucch_validate(void *memory, const struct checker *checker, struct link_facts *facts);

/* The steps of pucch_validate. The air comes first; `terminal` is NULL or becomes the first users.
 */
bool pucch_read_air(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                    const struct checker *checker);
bool pucch_read_users(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                      const struct checker *checker);
bool pucch_read_receiver(struct pucch_settings *settings, const struct checker *checker,
                         struct link_facts *facts);

bool pucch_read_importance(struct pucch_settings *settings, const struct checker *checker,
                           struct link_facts *facts);

/* After pucch_read_air. */
void pucch_estimate_memory(const struct pucch_settings *settings, struct link_facts *facts);

bool pucch_check(const void *memory, struct value *report);
double pucch_closed_form(const void *memory, size_t metric, double snr_db);

/* Adds where a user's resource lies to a map. */
void pucch_describe_resource(const struct pucch_resource *resource, uint32_t n_pucch,
                             struct value *user);

/* Whether importance sampling knows where this receiver's noise makes errors. */
bool pucch_biases_noise(const struct pucch_settings *settings);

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
