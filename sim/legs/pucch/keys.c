/* The leg's sections of keys. */
#include "sim/legs/pucch/settings.h"

static const char *const format_names[] = {"1", "1a", "1b", NULL};
static const char *const rotation_names[] = {"none",        "lte",      "alternate",
                                             "progressive", "by_power", NULL};
static const char *const part_names[] = {"reference", "data", NULL};
static const char *const scheduler_names[] = {"fixed", "cce", NULL};
static const char *const calibration_names[] = {"with_users", "noise_only", NULL};

#define PUCCH(name) #name, .offset = offsetof(struct pucch_section, name)
#define ROTATION(member) .offset = offsetof(struct pucch_section, rotation.member)
#define CONFIG(name) #name, .offset = offsetof(struct pucch_section, config.name)
const struct key pucch_section_keys[] = {
    {PUCCH(format), .type = KEY_CHOICE, .choices = format_names, .fallback = "1a",
     .help = "Presence alone, one ACK/NACK bit, or two."},
    {CONFIG(delta_shift), .type = KEY_INTEGER, .min = 1, .max = 3, .fallback = "2",
     .help = "The spacing of the cyclic shifts: 36, 18 or 12 users in a resource block."},
    {CONFIG(n_cs), .type = KEY_INTEGER, .min = 0, .max = 7, .fallback = "0",
     .help = "Cyclic shifts for format 1 in the block shared with format 2; a multiple of "
             "delta_shift."},
    {CONFIG(n_rb2), .type = KEY_INTEGER, .min = 0, .max = 98, .fallback = "0",
     .help = "Resource blocks kept for format 2 at the band's edges."},
    {"rotation", ROTATION(rule), .type = KEY_CHOICE, .choices = rotation_names, .fallback = "lte",
     .help = "Which users' constellations are rotated."},
    {"rotation_deg", ROTATION(degrees), .type = KEY_REAL, .unit = "degrees", .min = -360,
     .max = 360, .fallback = "-90",
     .help = "The angle of alternate, progressive and by_power. Format 1b wants 45."},
    {"power_threshold_db", ROTATION(power_threshold_db), .type = KEY_REAL, .unit = "dB",
     .min = -100, .max = 60,
     .help = "by_power rotates the users under this. Unless given, the mean in dB of the cell's "
             "users in that trial."},
    {"rotate", ROTATION(part), .type = KEY_CHOICE, .choices = part_names, .fallback = "data",
     .help = "Which symbols are rotated."},
    {"swap_in_odd_cells", ROTATION(swap_in_odd_cells), .type = KEY_FLAG, .fallback = "false",
     .help = "Exchange the rotated and the unrotated users in cells of odd identity."},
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

#define USER(name) #name, .offset = offsetof(struct pucch_entry, name)
const struct key pucch_user_keys[] = {
    {USER(resource), .type = KEY_INTEGERS, .min = 0, .max = 4095, .most = PUCCH_MOST_USERS,
     .help = "n_PUCCH^(1); one user for each. Unless given, the one after the previous user's."},
    {USER(cce), .type = KEY_INTEGERS, .min = 0, .max = 511, .most = PUCCH_MOST_USERS,
     .help = "In place of resource: the lowest CCE of the downlink assignment; one user for each."},
    ACK_KEYS(struct pucch_entry),
    PATH_KEYS(struct pucch_entry),
    {USER(cell_id), .type = KEY_INTEGER, .min = 0, .max = 503,
     .help = "Another cell's identity makes the user pure interference."},
    {USER(measure), .type = KEY_FLAG, .fallback = "true",
     .help = "false leaves the user out of the counts."},
    {0},
};

#define RECEIVER(name) #name, .offset = offsetof(struct pucch_receiver_section, name)
const struct key pucch_receiver_keys[] = {
    RECEIVER_KEYS(struct pucch_receiver_section, pucch_receivers, "delay_search"),
    {RECEIVER(dtx), .type = KEY_CHOICE, .parts = pucch_detectors, .fallback = "energy",
     .help = "How the receiver decides that nothing was sent."},
    CALIBRATION_KEYS(struct pucch_receiver_section, goal),
    {RECEIVER(gate_share), .type = KEY_REAL, .min = 0.01, .max = 1, .fallback = "0.5",
     .help = "For coherent and off_axis: the share of dtx_to_ack that noise alone gets through the "
             "energy gate."},
    {RECEIVER(calibration), .type = KEY_CHOICE, .choices = calibration_names,
     .fallback = "with_users",
     .help = "Whether the thresholds allow for the other users' interference."},
    {RECEIVER(energy_threshold), .type = KEY_REAL, .min = 0, .max = 1e12,
     .help = "A fixed threshold on the despread energy over the noise, which is near 1 for noise "
             "alone."},
    {RECEIVER(ack_threshold), .type = KEY_REAL, .min = -100, .max = 100,
     .help = "For coherent: ACK lies below this. Minus nack_threshold if only that is given."},
    {RECEIVER(nack_threshold), .type = KEY_REAL, .min = -100, .max = 100,
     .help = "For coherent: NACK lies above this. Minus ack_threshold if only that is given."},
    {RECEIVER(off_axis_deg), .type = KEY_REAL, .unit = "degrees", .min = 0, .max = 90,
     .help = "For off_axis: DTX lies within this angle of a rotated neighbour's axis."},
    WINDOW_KEY(struct pucch_receiver_section),
    {0},
};
