/* The tables of keys and metrics. */
#include "sim/links/phich/settings.h"

static const char *const fields_names[] = {"random", "avoid", NULL};
static const struct named_number automatic[] = {{"auto", PHICH_FIELD_AUTO}, {0}};

#define GRANT(name) #name, .offset = offsetof(struct phich_grant_settings, name)
static const struct key grant_keys[] = {
    {GRANT(first_prb), .type = KEY_INTEGER, .min = 0, .max = LTE_MOST_PRB - 1, .fallback = "0",
     .help = "The lowest resource block."},
    {GRANT(n_prb), .type = KEY_INTEGER, .min = 1, .max = LTE_MOST_PRB, .fallback = "1",
     .help = "The number of resource blocks."},
    {GRANT(rank), .type = KEY_INTEGER, .min = 1, .max = LTE_MOST_LAYERS, .fallback = "1",
     .help = "Layers. Two or more carry two codewords."},
    {GRANT(field), .type = KEY_INTEGER, .min = 0, .max = DMRS_SHIFTS - 1, .named = automatic,
     .fallback = "0",
     .help = "The entry of dmrs.table. auto searches for the collision-free fields of the greatest "
             "spacing."},
    {GRANT(power_db), PHICH_POWER_DB, .help = "Of each of its indicators."},
    {0},
};

#define CARRIER(name) #name, .offset = offsetof(struct phich_carrier_settings, name)
static const struct key carrier_keys[] = {
    {CARRIER(shift_offset), .type = KEY_INTEGER, .min = 0, .max = DMRS_SHIFTS - 1, .fallback = "0",
     .help = "The carrier's semi-static shift n1."},
    {CARRIER(grants), .type = KEY_RECORDS, .fields = grant_keys,
     .record_size = sizeof(struct phich_grant_settings), .most = PHICH_MOST_USERS,
     .help = "Those of users 0, 1, 2 and so on."},
    {0},
};

#define SCHEDULER(name) #name, .offset = offsetof(struct phich_scheduler_section, name)
static const struct key scheduler_keys[] = {
    {SCHEDULER(users), .type = KEY_INTEGER, .min = 1, .max = PHICH_MOST_USERS,
     .help = "Turns the random scheduler on. Each user gets a grant on every carrier."},
    {SCHEDULER(carriers), .type = KEY_INTEGER, .min = 1, .max = PHICH_MOST_CARRIERS,
     .fallback = "1", .help = "Uplink carriers, all acknowledged on one downlink carrier."},
    {SCHEDULER(shift_offset), .type = KEY_INTEGERS, .min = 0, .max = DMRS_SHIFTS - 1,
     .most = PHICH_MOST_CARRIERS, .fallback = "0",
     .help = "The semi-static shift n1. One number, or one for each carrier."},
    {SCHEDULER(rank), .type = KEY_INTEGERS, .min = 1, .max = LTE_MOST_LAYERS, .most = 100,
     .fallback = "1", .help = "Each grant draws its rank from this list."},
    {SCHEDULER(n_prb), .type = KEY_INTEGERS, .min = 1, .max = LTE_MOST_PRB, .most = LTE_MOST_PRB,
     .fallback = "1",
     .help = "Each allocation draws its size from this list. Allocations lie at random, without "
             "overlap."},
    {SCHEDULER(users_per_allocation), .type = KEY_INTEGER, .min = 1, .max = 8, .fallback = "1",
     .help = "More than 1 is multi-user MIMO."},
    {SCHEDULER(same_allocations), .type = KEY_FLAG, .fallback = "false",
     .help = "Gives a user the same resource blocks on every carrier."},
    {SCHEDULER(fields), .type = KEY_CHOICE, .choices = fields_names, .fallback = "random",
     .help = "With avoid, each grant in turn takes the free field of the greatest spacing, or is "
             "blocked and not sent."},
    {0},
};

#define INDICATOR(name) #name, .offset = offsetof(struct phich_indicator_settings, name)
static const struct key indicator_keys[] = {
    {INDICATOR(group), .type = KEY_INTEGER, .min = 0, .max = PHICH_MOST_GROUPS - 1, .fallback = "0",
     .help = "The PHICH group."},
    {INDICATOR(sequence), .type = KEY_INTEGER, .min = 0, .max = PHICH_MOST_SEQUENCES - 1,
     .fallback = "0", .help = "The orthogonal sequence (TS 36.211 Table 6.9.1-2)."},
    {INDICATOR(power_db), PHICH_POWER_DB, .help = "The indicator's power."},
    {INDICATOR(ack_probability), .type = KEY_REAL, .min = 0, .max = 1,
     .help = "Unless given, phich.ack_probability."},
    {INDICATOR(counted), .type = KEY_FLAG, .fallback = "true",
     .help = "Whether its errors count. If not, it only interferes."},
    {0},
};

static const struct key dmrs_keys[] = {DMRS_TABLE_KEYS, {0}};

#define AT(member) .offset = offsetof(struct phich_link_settings, member)
const struct key phich_keys[] = {
    {"cell", AT(leg.cell), .type = KEY_SECTION, .fields = cell_keys},
    {"phich", AT(leg.phich), .type = KEY_SECTION, .fields = phich_section_keys},
    {"dmrs", AT(dmrs), .type = KEY_SECTION, .fields = dmrs_keys},
    {"carriers", AT(carriers), .type = KEY_RECORDS, .fields = carrier_keys,
     .record_size = sizeof(struct phich_carrier_settings), .most = PHICH_MOST_CARRIERS,
     .help = "Uplink carriers with fixed grants. Without this, scheduler.users or indicators, "
             "there is one grant."},
    {"scheduler", AT(scheduler), .type = KEY_SECTION, .fields = scheduler_keys},
    {"indicators", AT(indicators), .type = KEY_RECORDS, .fields = indicator_keys,
     .record_size = sizeof(struct phich_indicator_settings), .most = PHICH_MOST_USERS,
     .help = "Indicators on resources of your choice, one for each user, in place of grants."},
    {"channel", AT(leg.channel), .type = KEY_SECTION, .fields = channel_keys},
    {"receiver", AT(leg.receiver), .type = KEY_SECTION, .fields = phich_receiver_keys},
    {0},
};

const struct metric_info phich_metrics[PHICH_METRICS + 1] = {
    [PHICH_COLLISION] = {"collision", "Collision probability",
                         "Codewords that share their group and sequence, of all that are sent."},
    [PHICH_BLOCKED] = {"blocked", "Blocking probability",
                       "Grants without a free field, of all grants, with scheduler.fields: avoid."},
    [PHICH_SHIFT_SPACING] =
        {"shift_spacing", "Least spacing of the cyclic shifts",
         "A mean over the trials in which layers overlap: their least spacing."},
    [PHICH_ACK_TO_NACK] = {"ack_to_nack", "ACK-to-NACK rate", "Read as NACK, of the ACKs sent."},
    [PHICH_NACK_TO_ACK] = {"nack_to_ack", "NACK-to-ACK rate", "Read as ACK, of the NACKs sent."},
};
