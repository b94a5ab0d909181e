/* A scenario file with the command line's changes, before variants and sweeps are applied. */
#pragma once

#include "plots/settings.h"
#include "sim/scenario/stop_keys.h"

struct requirement_settings {
    const char *metric;
    double limit, snr_db;
};

enum sampling { SAMPLING_PLAIN, SAMPLING_IMPORTANCE };

/* The keys that every link has. */
struct common_settings {
    const char *title, *link;
    uint64_t seed;
    enum sampling sampling;
    struct stop_rule stop;
    struct record_list requirements; /* of struct requirement_settings */
    const struct value *baseline;
    struct plot_settings plot;
};

extern const struct key common_keys[];

struct scenario_source {
    const char *name; /* for messages */
    const char *bytes;
    size_t length;
    size_t set_count;
    const char *const *sets; /* each KEY=VALUE */
    size_t level_count;
    const double *levels; /* that an automatic sweep has come to, rising; it starts at 0 dB */
    bool rounded;         /* see sim/scenario/rounded.h */
    const struct receiver *const *receivers; /* for receiver.use; NULL, or ends with NULL */
};

/* The words of one link. */
struct vocabulary {
    const char *name;
    const struct key *keys;
    const struct metric_info *metrics;
};

struct document {
    const char *typed; /* the file as UTF-8, with the --set options as comments at its end */
    bool guessed_encoding;
    struct value *tree;
    const struct scenario_source *source;
    const char *searched; /* the noise axis if it is `auto` or `waterfall`, else NULL */
    bool is_waterfall;
    const struct vocabulary *link;
    const struct key
        *keys; /* common_keys, then the link's, whose settings follow the common ones */
};

/* `links` ends with {0}. */
bool document_load(const struct scenario_source *source, const struct vocabulary *links,
                   struct arena *arena, struct document *document, struct error *error);

/* Adds the --set options to a map from path to value, in their order. A path may repeat. */
bool document_load_sets(const struct scenario_source *source, struct value *sets,
                        struct error *error);
