/* The sections `phich` and `receiver`. */
#include "sim/legs/phich/settings.h"

const char *const phich_rule_names[] = {
    "rel8", "per_codeword", "offset_both", "offset_group", "offset_sequence", "rel10", NULL};
static const char *const power_names[] = {"each", "shared", NULL};
static const struct named_number fractions[] = {{"1/6", 1.0 / 6}, {"1/2", 0.5}, {0}};

#define PHICH(name) #name, .offset = offsetof(struct phich_section, name)
const struct key phich_section_keys[] = {
    {PHICH(ng), .type = KEY_REAL, .min = 0, .max = 2, .named = fractions, .fallback = "1",
     .help = "N_g, which sets the number of groups: 1/6, 1/2, 1 or 2."},
    {PHICH(rule), .type = KEY_CHOICE, .choices = phich_rule_names, .fallback = "rel10",
     .help = "How a codeword's group and sequence follow from its grant."},
    {PHICH(i_phich), .type = KEY_INTEGER, .min = 0, .max = 1, .fallback = "0",
     .help = "I_PHICH: 1 for a PUSCH in subframe 4 or 9 of TDD configuration 0, which takes a "
             "second set of groups."},
    {PHICH(ports), .type = KEY_INTEGER, .min = 1, .max = PHICH_MOST_PORTS, .fallback = "1",
     .help = "The base station's antenna ports: 1, or 2 or 4 with transmit diversity."},
    {PHICH(ack_probability), .type = KEY_REAL, .min = 0, .max = 1, .fallback = "0.5",
     .help = "That an indicator is an ACK."},
    {PHICH(power), .type = KEY_CHOICE, .choices = power_names, .fallback = "each",
     .help = "With each, snr_db is that of one 0 dB indicator. With shared, a group's powers are "
             "scaled to sum to 0 dB, as in TS 36.101."},
    {PHICH(reference_power_db), PHICH_POWER_DB,
     .help = "Of one port's reference element, relative to a 0 dB indicator on all ports."},
    {0},
};

const struct key phich_receiver_keys[] = {
    RECEIVER_KEYS(struct phich_receiver_section, phich_receivers, "crs"),
    {0},
};
