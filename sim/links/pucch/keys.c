/* The tables of keys and metrics. */
#include "sim/links/pucch/settings.h"

static const char *const format_names[] = {"1", "1a", "1b", NULL};
static const char *const rotation_names[] = {"none",        "lte",      "alternate",
                                             "progressive", "by_power", NULL};
static const char *const estimator_names[] = {"ideal", "matched", "best", NULL};
static const char *const part_names[] = {"reference", "data", NULL};
static const char *const scheduler_names[] = {"fixed", "cce", NULL};
static const char *const calibration_names[] = {"with_users", "noise_only", NULL};
static const char *const dtx_names[] = {"none", "energy", "coherent", "off_axis", NULL};

#define PUCCH(name) #name, .offset = offsetof(struct pucch_section, name)
#define CONFIG(name) #name, .offset = offsetof(struct pucch_section, config.name)
const struct key pucch_section_keys[] = {
    {PUCCH(format), .type = KEY_CHOICE, .choices = format_names, .fallback = "1a",
     .help = "Presence alone, one ACK/NACK bit, or two."},
    {CONFIG(delta_shift), .type = KEY_INTEGER, .min = 1, .max = 3, .fallback = "2",
     .help = "The spacing of the cyclic shifts: 36, 18 or 12 users in a resource block."},
    {CONFIG(n_cs), .type = KEY_INTEGER, .min = 0, .max = 7, .fallback = "0",
     .help = "Shifts for format 1 in the block shared with format 2; a multiple of delta_shift."},
    {CONFIG(n_rb2), .type = KEY_INTEGER, .min = 0, .max = 98, .fallback = "0",
     .help = "Resource blocks kept for format 2 at the band's edges."},
    {PUCCH(rotation), .type = KEY_CHOICE, .choices = rotation_names, .fallback = "lte",
     .help = "Which users' constellations are turned."},
    {PUCCH(rotation_deg), .type = KEY_REAL, .unit = "degrees", .min = -360, .max = 360,
     .fallback = "-90",
     .help = "The angle of alternate, progressive and by_power. Format 1b wants 45."},
    {PUCCH(power_threshold_db), .type = KEY_REAL, .unit = "dB", .min = -100, .max = 60,
     .help = "by_power turns the users under this. Unless given, the mean in dB of the cell's "
             "users in that trial."},
    {PUCCH(rotate), .type = KEY_CHOICE, .choices = part_names, .fallback = "data",
     .help = "Which symbols are turned."},
    {PUCCH(swap_in_odd_cells), .type = KEY_FLAG, .fallback = "false",
     .help = "Exchange the turned and the unturned users in cells of odd identity."},
    {PUCCH(cce_offset), .type = KEY_INTEGER, .min = 0, .max = 2047, .fallback = "0",
     .help = "N_PUCCH^(1): a resource is the assignment's lowest CCE plus this."},
    {PUCCH(scheduler), .type = KEY_CHOICE, .choices = scheduler_names, .fallback = "fixed",
     .help = "cce draws assignments in each trial; a user given by cce is there only if one starts "
             "on it."},
    {PUCCH(aggregation_weights), .type = KEY_REALS, .min = 0, .max = 1e6,
     .most = PUCCH_AGGREGATION_LEVELS, .fallback = "[0.4, 0.3, 0.2, 0.1]",
     .help = "How often an assignment takes 1, 2, 4 and 8 CCEs."},
    {PUCCH(per_user_metrics), .type = KEY_FLAG, .fallback = "false",
     .help = "Also count each user apart, as in nack_to_ack.3 for the fourth."},
    {CONFIG(slot_remapping), .type = KEY_FLAG, .fallback = "true",
     .help = "Renumber the resources in the second slot, as the standard does."},
    {CONFIG(shift_hopping), .type = KEY_FLAG, .fallback = "true",
     .help = "Hop the cell's cyclic shift from symbol to symbol, as the standard does."},
    {0},
};

#define USER(name) #name, .offset = offsetof(struct user_settings, name)
const struct key pucch_user_keys[] = {
    {USER(resource), .type = KEY_INTEGERS, .min = 0, .max = 4095, .most = PUCCH_MOST_USERS,
     .help = "n_PUCCH^(1); one user for each. Unless given, the one after the previous user's."},
    {USER(cce), .type = KEY_INTEGERS, .min = 0, .max = 511, .most = PUCCH_MOST_USERS,
     .help = "In place of resource: the lowest CCE of the downlink assignment; one user for each."},
    ACK_KEYS(struct user_settings),
    PATH_KEYS(struct user_settings),
    {USER(cell_id), .type = KEY_INTEGER, .min = 0, .max = 503,
     .help = "Another cell's identity makes the user pure interference."},
    {USER(measure), .type = KEY_FLAG, .fallback = "true",
     .help = "false leaves the user out of the counts."},
    {0},
};

#define RECEIVER(name) #name, .offset = offsetof(struct receiver_section, name)
const struct key pucch_receiver_keys[] = {
    {RECEIVER(estimator), .type = KEY_CHOICE, .choices = estimator_names, .fallback = "best",
     .help = "ideal knows the channel, and matched takes it from the reference symbols. best also "
             "searches the delay, suppresses neighbours and estimates the noise."},
    {RECEIVER(dtx), .type = KEY_CHOICE, .choices = dtx_names, .fallback = "energy",
     .help = "How the receiver decides that nothing was sent."},
    CALIBRATION_KEYS(struct receiver_section, goal),
    {RECEIVER(gate_share), .type = KEY_REAL, .min = 0.01, .max = 1, .fallback = "0.5",
     .help = "For coherent and off_axis: the share of dtx_to_ack that noise alone gets through the "
             "energy gate."},
    {RECEIVER(calibration), .type = KEY_CHOICE, .choices = calibration_names,
     .fallback = "with_users", .help = "Whether the thresholds allow for the other users' leak."},
    {RECEIVER(energy_threshold), .type = KEY_REAL, .min = 0, .max = 1e12,
     .help = "A fixed threshold on the despread energy over the noise, which is near 1 for noise "
             "alone."},
    {RECEIVER(ack_threshold), .type = KEY_REAL, .min = -100, .max = 100,
     .help = "For coherent: ACK lies below this. Minus nack_threshold if only that is given."},
    {RECEIVER(nack_threshold), .type = KEY_REAL, .min = -100, .max = 100,
     .help = "For coherent: NACK lies above this. Minus ack_threshold if only that is given."},
    {RECEIVER(off_axis_deg), .type = KEY_REAL, .unit = "degrees", .min = 0, .max = 90,
     .help = "For off_axis: DTX lies within this angle of a leak's direction."},
    WINDOW_KEY(struct receiver_section),
    {0},
};

#define AT(member) .offset = offsetof(struct pucch_settings, member)
const struct key pucch_keys[] = {
    {"cell", AT(cell), .type = KEY_SECTION, .fields = cell_keys},
    {"pucch", AT(pucch), .type = KEY_SECTION, .fields = pucch_section_keys},
    {"users", AT(entries), .type = KEY_RECORDS, .fields = pucch_user_keys,
     .record_size = sizeof(struct user_settings), .most = PUCCH_MOST_USERS, .fallback = "[{}]",
     .help = "The terminals. Distributions are drawn for each user and trial."},
    {"channel", AT(channel), .type = KEY_SECTION, .fields = channel_keys},
    {"receiver", AT(receiver), .type = KEY_SECTION, .fields = pucch_receiver_keys},
    {0},
};

const struct metric_info pucch_metrics[ACK_METRICS + 1] = {ACK_METRIC_ROWS};
