/* The keys that choose the reference signals' shifts and covers. */
#pragma once

#include "phy/lte/dmrs.h"
#include "sim/legs/leg.h"

struct dmrs_settings {
    struct dmrs_config config; /* its table is filled by dmrs_validate */
    struct name_list table;
};

extern const char *const dmrs_cover_rule_names[];

/* Rows for the section `dmrs`. */
#define DMRS_TABLE_KEYS                                                                           \
    {"table",                                                                                     \
     KEY_NAMES,                                                                                   \
     offsetof(struct dmrs_settings, table),                                                       \
     .most = 64,                                                                                  \
     .fallback = "rel10",                                                                         \
     .help = "From a grant's field to its cyclic shift and cover: rel8, sets_01, sets_02, "       \
             "sets_12, rel10, or your own list of 8 or 12 entries such as [0+, 6+, 3-, ...]."},   \
    {                                                                                             \
        "cover_rule", KEY_CHOICE, offsetof(struct dmrs_settings, config.cover_rule),              \
            .choices = dmrs_cover_rule_names, .fallback = "standard",                             \
            .help = "The covers of a grant's layers. standard is rel10's own, and alternate for " \
                    "the other tables."                                                           \
    }

bool dmrs_validate(struct dmrs_settings *dmrs, const struct checker *checker);

/* `path` is that of the field's key. */
bool dmrs_check_field(const struct dmrs_table *table, int32_t field, const char *path,
                      const struct checker *checker);

/* Adds a layer's shift and cover to a map. */
void dmrs_describe_layer(struct dmrs_layer layer, struct value *out);
