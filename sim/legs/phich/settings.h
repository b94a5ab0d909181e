/* The PHICH leg: indicators from one base station to its terminals, each with its own channel. */
#pragma once

#include "phy/lte/phich_receiver.h"
#include "sim/legs/cell_keys.h"
#include "sim/legs/channel_keys.h"
#include "sim/legs/receiver_keys.h"

enum phich_power { PHICH_POWER_EACH, PHICH_POWER_SHARED };

struct phich_section {
    double ng, reference_power_db;
    double ack_probability; /* for a link that draws its indicators at random */
    enum phich_rule rule;
    enum phich_power power;
    int32_t i_phich, ports;
};

struct phich_receiver_section {
    struct receiver_choice choice;
};

/* What stays the same about an indicator in all trials. */
struct phich_indicator {
    uint32_t user; /* the terminal that it is for */
    float power;
    bool measured; /* else it only interferes */
};

struct phich_settings {
    struct cell_settings cell;
    struct phich_section phich;
    struct channel_settings channel;
    struct phich_receiver_section receiver;

    bool on_air;                /* the link sets this before validation: there is an SNR */
    struct phich_format format; /* filled by validation */

    /* The link fills these before it makes the plan. */
    uint32_t user_count, indicator_count;
    const struct phich_indicator *indicators;
};

#define PHICH_POWER_DB .type = KEY_REAL, .unit = "dB", .min = -60, .max = 60, .fallback = "0"

extern const struct key phich_section_keys[], phich_receiver_keys[];
extern const char *const phich_rule_names[];

ISA_DECLARE(struct cut, phich_cut);

bool phich_validate(struct phich_settings *settings, const struct checker *checker);

static inline void phich_name_resource(uint32_t resource, struct value *out)
{
    value_add_integer(out, "group", resource / PHICH_MOST_SEQUENCES);
    value_add_integer(out, "sequence", resource % PHICH_MOST_SEQUENCES);
}
