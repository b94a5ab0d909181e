/* The PUCCH leg: users that are code-multiplexed on PUCCH format 1, 1a or 1b. */
#pragma once

#include "phy/lte/pucch_detector.h"
#include "phy/lte/pucch_receiver.h"
#include "phy/lte/pucch_rotation.h"
#include "sim/legs/ack_keys.h"
#include "sim/legs/calibration.h"
#include "sim/legs/cell_keys.h"
#include "sim/legs/path_keys.h"
#include "sim/legs/receiver_keys.h"

enum { PUCCH_MOST_USERS = 512, PUCCH_AGGREGATION_LEVELS = 4 };

enum pucch_scheduler { SCHEDULER_FIXED, SCHEDULER_CCE };
enum pucch_calibration { CALIBRATION_WITH_USERS, CALIBRATION_NOISE_ONLY };

/* One entry of `users`. It stands for as many users as it has resources or CCEs. */
struct pucch_entry {
    struct number_list resource, cce;
    struct ack_settings ack;
    struct path_settings path;
    int32_t cell_id;
    bool measure;
};

struct pucch_user {
    const struct pucch_entry *settings;
    uint32_t n_pucch;
    int32_t cce; /* KEY_UNSET unless the scheduler decides whether it is there */
    int32_t cell_id;
    uint32_t terminal; /* picks its random numbers; users that share it share a transmitter */
    bool measured;
};

struct pucch_section {
    enum pucch_format format;
    struct pucch_config config;
    struct pucch_rotation rotation;
    int32_t cce_offset;
    enum pucch_scheduler scheduler;
    struct number_list aggregation_weights;
    bool per_user_metrics;
};

struct pucch_receiver_section {
    struct receiver_choice choice;
    int32_t dtx; /* a row of pucch_detectors */
    struct calibration_goal goal;
    double gate_share;
    enum pucch_calibration calibration;
    double energy_threshold, ack_threshold, nack_threshold, off_axis_deg;
    double window_advance_us;
};

struct pucch_settings {
    struct cell_settings cell;
    struct pucch_section pucch;
    struct record_list entries; /* of struct pucch_entry */
    struct channel_settings channel;
    struct pucch_receiver_section receiver;

    /* Filled by validation. */
    uint32_t user_count, measured_end; /* the users from measured_end on only interfere */
    struct pucch_user *users;
    const struct pucch_detector *detector; /* for its properties */
    double given[PUCCH_MOST_THRESHOLDS];   /* its thresholds as the keys fix them, or NaN */
    enum pucch_alphabet alphabet;
    bool selects;    /* the receiver chooses among several resources */
    uint32_t rounds; /* subframes in a trial, one HARQ round trip apart */
    bool orthogonal; /* no user can interfere with another at this receiver */
    bool importance;
};

/* A terminal whose messages a link chooses. It becomes the first users, one for each of its
 * resources, and it alone is measured. */
struct pucch_terminal {
    const struct pucch_entry *settings;
    uint32_t resource_count, resources[8];
    bool implicit; /* some of them follow from a CCE */
    enum pucch_alphabet alphabet;
    bool selects;
    uint32_t rounds;
};

extern const struct key pucch_section_keys[], pucch_user_keys[], pucch_receiver_keys[];
ISA_DECLARE(struct cut, pucch_cut);

/* `terminal` may be NULL. */
bool pucch_validate(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                    const struct checker *checker);

/* Its steps. */
bool pucch_read_users(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                      const struct checker *checker);
bool pucch_read_detector(struct pucch_settings *settings, const struct checker *checker);
bool pucch_read_importance(struct pucch_settings *settings, const struct checker *checker);

/* Adds each user's resource to a map. False if two users collide. */
bool pucch_check(const struct pucch_settings *settings, struct value *report);

/* Adds where a user's resource lies to a map. */
void pucch_describe_resource(const struct pucch_resource *resource, uint32_t n_pucch,
                             struct value *user);

/* About a millisecond's work. */
static inline uint32_t pucch_block_trials(const struct pucch_settings *settings)
{
    return settings->channel.model == MODEL_GRID ? 1024 : 128;
}

/* Whether importance sampling knows where the noise makes errors. */
static inline bool pucch_biases_noise(const struct pucch_settings *settings)
{
    return settings->receiver.choice.chosen->importance > IMPORTANCE_FADES &&
           !settings->detector->statistic;
}

static inline bool pucch_in_own_cell(const struct pucch_settings *settings, uint32_t user)
{
    return settings->users[user].cell_id == settings->cell.lte.id;
}

static inline bool pucch_users_collide(const struct pucch_user *a, const struct pucch_user *b)
{
    return a->n_pucch == b->n_pucch && a->cell_id == b->cell_id;
}
