#include "sim/links/pucch/settings.h"

static const char *const format_names[] = {"1", "1a", "1b", NULL};
static const char *const rotation_names[] = {"none", "lte", NULL};
static const char *const estimator_names[] = {"ideal", "matched", NULL};
static const char *const dtx_names[] = {"none", "energy", NULL};

#define PUCCH(name) #name, .offset = offsetof(struct pucch_section, name)
#define CONFIG(name) #name, .offset = offsetof(struct pucch_section, config.name)
static const struct key section_keys[] = {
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
    {CONFIG(slot_remapping), .type = KEY_FLAG, .fallback = "true",
     .help = "Renumber the resources in the second slot, as the standard does."},
    {CONFIG(shift_hopping), .type = KEY_FLAG, .fallback = "true",
     .help = "Hop the cell's cyclic shift from symbol to symbol, as the standard does."},
    {0},
};

#define USER(name) #name, .offset = offsetof(struct user_settings, name)
static const struct key user_keys[] = {
    {USER(resource), .type = KEY_INTEGERS, .min = 0, .max = 4095, .most = PUCCH_MOST_USERS,
     .help = "n_PUCCH^(1); one user for each. Unless given, the one after the previous user's."},
    {USER(ack), .type = KEY_INTEGERS, .min = 0, .max = 1, .most = 2,
     .help = "Fixed bits in place of random ones; 1 is ACK."},
    {USER(ack_probability), .type = KEY_REAL, .min = 0, .max = 1, .fallback = "0.5",
     .help = "For each bit of a user that sends."},
    {USER(dtx_probability), .type = KEY_REAL, .min = 0, .max = 1, .fallback = "0",
     .help = "That the user is silent in a trial."},
    {USER(power_db), .type = KEY_DISTRIBUTION, .unit = "dB", .min = -100, .max = 60,
     .fallback = "0", .help = "Mean received power, relative to the user that the SNR refers to."},
    {USER(timing_offset_us), .type = KEY_DISTRIBUTION, .unit = "us", .min = -100, .max = 100,
     .fallback = "0", .help = "Arrival time; positive is late."},
    {USER(measure), .type = KEY_FLAG, .fallback = "true",
     .help = "false leaves the user out of the counts."},
    {0},
};

#define RECEIVER(name) #name, .offset = offsetof(struct receiver_section, name)
static const struct key receiver_keys[] = {
    {RECEIVER(estimator), .type = KEY_CHOICE, .choices = estimator_names, .required = true,
     .help = "ideal knows the channel; matched takes it from the reference symbols."},
    {RECEIVER(dtx), .type = KEY_CHOICE, .choices = dtx_names, .fallback = "energy",
     .help = "How the receiver decides that nothing was sent."},
    {RECEIVER(dtx_to_ack), .type = KEY_REAL, .min = 1e-12, .max = 0.5, .fallback = "0.01",
     .help = "The rate of false ACKs that the thresholds are set for."},
    {RECEIVER(energy_threshold), .type = KEY_REAL, .min = 0, .max = 1e12,
     .help =
         "A fixed threshold on the despread energy, in multiples of its mean under noise alone."},
    {0},
};

#define AT(member) .offset = offsetof(struct pucch_settings, member)
const struct key pucch_keys[] = {
    {"cell", AT(cell), .type = KEY_SECTION, .fields = cell_keys},
    {"pucch", AT(pucch), .type = KEY_SECTION, .fields = section_keys},
    {"users", AT(entries), .type = KEY_RECORDS, .fields = user_keys,
     .record_size = sizeof(struct user_settings), .most = PUCCH_MOST_USERS, .fallback = "[{}]",
     .help = "The terminals. Distributions are drawn for each user and trial."},
    {"channel", AT(channel), .type = KEY_SECTION, .fields = channel_keys},
    {"receiver", AT(receiver), .type = KEY_SECTION, .fields = receiver_keys},
    {0},
};

const struct metric_info pucch_metrics[PUCCH_METRICS + 1] = {
    [METRIC_ACK_TO_NACK] = {"ack_to_nack", "ACK-to-NACK rate", "ACK bits decided as NACK."},
    [METRIC_NACK_TO_ACK] = {"nack_to_ack", "NACK-to-ACK rate", "NACK bits decided as ACK."},
    [METRIC_ACK_MISSED] = {"ack_missed", "Missed-ACK rate", "ACK bits decided as NACK or as DTX."},
    [METRIC_DTX_TO_ACK] = {"dtx_to_ack", "DTX-to-ACK rate", "Bits of silent users decided as ACK."},
    [METRIC_DTX_MISSED] = {"dtx_missed", "Missed-DTX rate",
                           "Bits of silent users decided as ACK or as NACK."},
};
