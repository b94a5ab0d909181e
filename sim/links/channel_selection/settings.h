/* Link `channel_selection`: ACK/NACK for aggregated carriers, with the HARQ loop closed. */
#pragma once

#include "phy/lte/selection_schemes.h"
#include "sim/legs/pucch/settings.h"
#include "sim/links/link.h"

enum { SELECTION_MOST_TRANSMISSIONS = 8 };

enum selection_uplink { UPLINK_PUCCH, UPLINK_PERFECT };
enum block_error_axis { ERROR_PER_CARRIER, ERROR_PER_ATTEMPT };
enum table_constellation { TABLE_BPSK, TABLE_QPSK, TABLE_8PSK, TABLE_16PSK, TABLE_16QAM };

enum selection_metric {
    SELECTION_LOST_BLOCK,
    SELECTION_NEEDLESS,
    SELECTION_ACK_MISSED,
    SELECTION_NACK_TO_ACK,
    SELECTION_DTX_TO_ACK,
    SELECTION_RESIDUAL_LOSS,
    SELECTION_THROUGHPUT,
    SELECTION_TRANSMISSIONS,
    SELECTION_METRICS,
};

struct downlink_section {
    int32_t carriers, ack_bits, max_transmissions;
    struct number_list assignment_miss, block_error, schedule_probability;
    enum block_error_axis block_error_per;
    double outage_probability;
};

struct resource_settings {
    int32_t cce, configured;
};

struct row_settings {
    const char *state;
    int32_t resource, point;
    bool silent;
};

struct table_section {
    enum table_constellation constellation;
    bool bundling;
    struct record_list rows; /* of struct row_settings */
};

struct selection_settings {
    /* The terminal is its first users, one for each resource. */
    struct pucch_settings uplink;
    enum selection_kind kind;
    enum selection_uplink uplink_kind;
    struct downlink_section downlink;
    struct record_list resources; /* of struct resource_settings */
    struct table_section table;
    struct pucch_entry terminal;

    /* Filled by validation. */
    struct selection_scheme scheme;
    uint32_t configured; /* one bit for each resource that needs no assignment */
};

/* A list's value for a carrier or an attempt. Its last value holds for all that follow. */
static inline double selection_value_at(const struct number_list *list, size_t index)
{
    return list->numbers[index < list->count ? index : list->count - 1];
}

static inline double selection_block_error(const struct selection_settings *settings,
                                           uint32_t block, uint32_t attempt)
{
    const bool per_attempt = settings->downlink.block_error_per == ERROR_PER_ATTEMPT;
    return selection_value_at(&settings->downlink.block_error,
                              per_attempt ? attempt : settings->scheme.carrier_of[block]);
}

extern const struct key selection_keys[];
extern const struct metric_info selection_metrics[SELECTION_METRICS + 1];
extern const struct link channel_selection_link;

bool selection_validate(void *memory, const struct checker *checker, struct link_facts *facts);

/* Builds settings->scheme from the user's table, or refuses it with the state that shows why. */
bool selection_read_table(struct selection_settings *settings, const struct checker *checker);

bool selection_check(const void *memory, struct value *report);
double selection_closed_form(const void *memory, size_t metric, double snr_db);

/* Adds a signal's resource (from 1) and point to a map. */
void selection_describe_signal(const struct selection_scheme *scheme, uint32_t signal,
                               struct value *out);

/* Adds the blocks of a set, counted from 1, as a list. */
void selection_describe_blocks(struct value *out, const char *key, uint32_t blocks);

/* One panel for each resource, with each point labelled by what it acknowledges. */
void selection_draw_chart(const struct selection_scheme *scheme, struct figure *figure,
                          struct arena *arena);
