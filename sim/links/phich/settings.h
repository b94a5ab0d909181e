/* The link's settings and plan: the grants, from a list, from the scheduler, or as bare indicators.
 */
#pragma once

#include "phy/lte/phich_grants.h"
#include "sim/legs/dmrs_keys.h"
#include "sim/legs/phich/plan.h"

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
    PHICH_GRANT_WORDS = 4,
    PHICH_SPACING_SCALE = 8, /* a spacing is tallied as a fraction of this, which floats hold */
};

enum phich_source { PHICH_FROM_GRANTS, PHICH_FROM_SCHEDULER, PHICH_FROM_INDICATORS };
enum phich_fields { PHICH_FIELDS_RANDOM, PHICH_FIELDS_AVOID };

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

struct phich_link_settings {
    struct phich_settings leg;
    struct dmrs_settings dmrs;
    struct record_list carriers; /* of struct phich_carrier_settings */
    struct phich_scheduler_section scheduler;
    struct record_list indicators; /* of struct phich_indicator_settings */

    /* Filled by validation. */
    enum phich_source source;
    uint32_t carrier_count;
    uint32_t most_codewords; /* of a grant; the leg's indicators are [grant][codeword] */
    struct dmrs_config carrier_dmrs[PHICH_MOST_CARRIERS];
    /* The scheduler's have only carrier and user. A bare indicator has no resource blocks. */
    struct phich_grants grants;
    struct phich_sending sending[PHICH_MOST_GRANTS];
    bool searched;
    enum phich_search search;
};

struct phich_link_plan {
    const struct phich_link_settings *settings;
    const struct phich_plan *leg;
    struct phich_claim *claims; /* the scheduler's: [carrier][rank - 1][first_prb][field] */
};

extern const struct key phich_keys[];
extern const struct metric_info phich_metrics[PHICH_METRICS + 1];

/* The step of validation that fills `grants`, `sending` and the leg's indicators. */
bool phich_read_grants(struct phich_link_settings *settings, const struct checker *checker);

/* Fills the plan's `claims`. False if memory ran out. */
bool phich_plan_scheduler(struct phich_link_plan *plan, struct arena *arena);

/* A trial's grants, from its random words[grant][PHICH_GRANT_WORDS]. */
void phich_schedule(const struct phich_link_plan *plan, const uint32_t *words,
                    struct phich_grants *grants);

bool phich_check(const void *memory, struct value *report);

/* Adds layers, resources, collisions and spacing to a map. False if something collides. */
bool phich_describe(const struct phich_link_settings *settings, const struct phich_grants *grants,
                    struct value *report);

void phich_name_codeword(const struct phich_link_settings *settings,
                         const struct phich_grant *grant, uint32_t codeword, struct value *out);

void phich_draw_chart(const struct phich_link_settings *settings, const struct phich_grants *grants,
                      struct figure *figure, struct arena *arena);

static inline struct dmrs_layer phich_layer(const struct phich_link_settings *settings,
                                            const struct phich_grant *grant, uint32_t layer)
{
    return dmrs_layer_of(&settings->carrier_dmrs[grant->carrier], grant->field, grant->rank, layer);
}
