/* Link `phich`: uplink grants, their indicators' resources, and the indicators on the air. */
#pragma once

#include "phy/lte/phich_grants.h"
#include "sim/legs/cell_keys.h"
#include "sim/legs/channel_keys.h"
#include "sim/legs/dmrs_keys.h"
#include "sim/links/link.h"

enum phich_metric {
    PHICH_COLLISION,
    PHICH_BLOCKED,
    PHICH_SHIFT_SPACING,
    PHICH_ACK_TO_NACK,
    PHICH_NACK_TO_ACK,
    PHICH_METRICS
};

enum {
    PHICH_FIELD_AUTO = -2,
    PHICH_SPACING_SCALE = 8, /* a spacing is tallied as a fraction of this, which floats hold */
};

enum phich_source { PHICH_FROM_GRANTS, PHICH_FROM_SCHEDULER, PHICH_FROM_INDICATORS };
enum phich_power { PHICH_POWER_EACH, PHICH_POWER_SHARED };
enum phich_fields { PHICH_FIELDS_RANDOM, PHICH_FIELDS_AVOID };
enum phich_estimator { PHICH_ESTIMATOR_CRS, PHICH_ESTIMATOR_IDEAL, PHICH_ESTIMATOR_WIENER_BANK };

struct phich_section {
    double ng, ack_probability, reference_power_db;
    enum phich_rule rule;
    enum phich_power power;
    int32_t i_phich, ports;
};

struct phich_grant_settings {
    int32_t first_prb, n_prb, rank, field;
    double power_db;
};

struct phich_carrier_settings {
    int32_t shift_offset;
    struct record_list grants; /* of struct phich_grant_settings */
};

struct phich_scheduler_section {
    int32_t users, carriers, users_per_allocation;
    struct number_list rank, n_prb, shift_offset;
    bool same_allocations;
    enum phich_fields fields;
};

struct phich_indicator_settings {
    int32_t group, sequence;
    double power_db, ack_probability;
    bool counted;
};

/* How a grant's indicators are sent. */
struct phich_sending {
    float power;
    double ack_probability;
    bool counted;
};

struct phich_settings {
    struct cell_settings cell;
    struct phich_section phich;
    struct dmrs_settings dmrs;
    struct record_list carriers; /* of struct phich_carrier_settings */
    struct phich_scheduler_section scheduler;
    struct record_list indicators; /* of struct phich_indicator_settings */
    struct channel_settings channel;
    enum phich_estimator estimator;

    /* Filled by validation. */
    struct phich_format format;
    enum phich_source source;
    bool on_air; /* there is an SNR to send the indicators at */
    uint32_t carrier_count, user_count;
    struct dmrs_config carrier_dmrs[PHICH_MOST_CARRIERS];
    /* The scheduler's have only carrier and user. A bare indicator has no resource blocks. */
    struct phich_grants grants;
    struct phich_sending sending[PHICH_MOST_GRANTS];
    bool searched;
    enum phich_search search;
    const struct link_metric *metrics;
};

extern const struct link phich_link;
extern const struct key phich_keys[];
extern const struct metric_info phich_metrics[PHICH_METRICS + 1];
extern const char *const phich_rule_names[];

bool phich_validate(void *memory, const struct checker *checker, struct link_facts *facts);

/* The step of phich_validate that fills `grants` and `sending`. */
bool phich_read_grants(struct phich_settings *settings, const struct checker *checker);

/* The last step of validation. */
void phich_estimate_memory(const struct phich_settings *settings, struct link_facts *facts);

bool phich_check(const void *memory, struct value *report);

/* Adds layers, resources, collisions and spacing to a map. False if something collides. */
bool phich_describe(const struct phich_settings *settings, const struct phich_grants *grants,
                    struct value *report);

void phich_name_codeword(const struct phich_settings *settings, const struct phich_grant *grant,
                         uint32_t codeword, struct value *out);
void phich_name_resource(uint32_t resource, struct value *out);

void phich_draw_chart(const struct phich_settings *settings, const struct phich_grants *grants,
                      struct figure *figure, struct arena *arena);

static inline struct dmrs_layer phich_layer(const struct phich_settings *settings,
                                            const struct phich_grant *grant, uint32_t layer)
{
    return dmrs_layer_of(&settings->carrier_dmrs[grant->carrier], grant->field, grant->rank, layer);
}
