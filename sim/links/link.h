/* A link is one kind of experiment: it chooses messages, sends them over legs, and counts. The
 * engine knows links only through this descriptor. docs/architecture.md shows how to add one. */
#pragma once

#include "results/results.h"
#include "sim/legs/cut.h"
#include "sim/legs/leg.h"

/* A metric as one curve counts it. */
struct link_metric {
    const char *name, *label;
    bool measured;      /* false if these settings give it no opportunity */
    bool plotted;       /* in the default figure */
    double burst_limit; /* see estimate_rate */
    struct mean_form mean;
    bool too_rare; /* for the default stop rule to wait for */
};

/* The trials that a link simulates together. */
enum step_size {
    STEP_BATCH, /* one in each vector lane */
    STEP_PAIR,  /* two batches, which fill the lanes of a 16-bit decoder */
    STEP_GROUP, /* up to GROUP_TRIALS, so that those which need another round can fill the lanes */
    STEP_TRIAL, /* one, where vectors run along a frame */
};
enum { GROUP_TRIALS = 256 };

/* What validate tells the engine about a curve. */
struct link_facts {
    size_t metric_count; /* of all users together, then of each of user_count users */
    size_t user_count;
    const struct link_metric *metrics;
    size_t parameter_count;
    const char *const *parameters; /* names of the values that `parameter` gives */

    enum step_size step;

    /* Stop rules look at whole blocks. About a millisecond's work, a multiple of MOST_LANES if
     * trials share vectors, and a function of the settings alone, so that counts do not depend on
     * the machine. */
    uint32_t block_trials;
    double payload_bits_per_symbol; /* turns Eb/N0 into SNR; 0 if the link has no ebn0_db */
    bool noiseless;                 /* these settings need no noise axis */
    bool weighted;                  /* step does importance sampling, as the checker asked */

    /* Optional: a default that depends on other keys, and so is not in the key table. */
    struct implied_default {
        const char *section, *key;
        int32_t value;
    } implied;
};

struct step; /* see step_lanes.h */

/* The part of a link that is compiled for each instruction set. */
struct link_kernel {
    /* NULL if memory ran out. */
    void *(*create_workspace)(const void *plan, struct arena *arena);

    /* One trial at point 0, stage by stage, with its recording if that is asked for. */
    void (*trace)(const void *plan, void *workspace, struct trace *trace);

    /* Simulates and counts. It must not allocate, lock or do I/O, and must give each trial the same
     * outcome in any step. */
    void (*step)(const void *plan, void *workspace, const struct step *step);

    /* Fills the trace's figure, from whichever trials it needs. */
    void (*chart)(const void *plan, void *workspace, struct trace *trace);

    /* Takes the first transmission of a trial, and of those that share its vectors, as far as the
     * antennas. The view is of point 0. */
    struct cut_view (*arrive)(const void *plan, void *workspace, uint64_t trial);
};

struct link {
    const char *name, *summary;
    const char *snr_definition; /* or NULL for that of TS 36.104 */
    const struct key *keys;
    size_t settings_size;
    const struct metric_info *metrics;
    const struct cut *cut; /* of any instruction set, for its description */

    bool (*validate)(void *settings, const struct checker *checker, struct link_facts *facts);

    /* Adds the static report to a map. False if it found a fault, such as a collision. */
    bool (*check)(const void *settings, struct value *report);

    /* Optional. The exact rate of a metric, or NaN where none is known. */
    double (*closed_form)(const void *settings, size_t metric, double snr_db);

    /* The plan, or NULL if memory ran out. The arena may be a counting one. */
    const void *(*create)(const void *settings, const struct plan_setup *setup,
                          struct arena *arena);

    const struct link_kernel *kernels[ISA_COUNT];

    /* Optional. A value that the plan chose for a point, such as a threshold. */
    double (*parameter)(const void *plan, size_t parameter, size_t point);

    /* Optional. Adds to a map the real numbers that the results keep for each curve. */
    void (*derive)(const void *settings, struct value *derived);
};

/* Sets the facts' metrics, one for each row of a table: measured, plotted, and free to fail a whole
 * trial. NULL if memory ran out. */
struct link_metric *link_metrics_from(const struct metric_info *table, struct link_facts *facts,
                                      struct arena *arena);

/* Follows those by a copy for each user, as bler.0 is user 0's bler, and gives the first copy. The
 * copies are not plotted. NULL if memory ran out. */
struct link_metric *link_add_user_metrics(struct link_facts *facts, size_t users,
                                          struct arena *arena);

/* Renames a metric for one of several owners: "bler.A", and "BLER of PLP A". */
void link_name_metric(struct link_metric *metric, const char *kind, const char *owner,
                      struct arena *arena);

/* A row of a table of modulation and coding schemes. */
struct link_coding {
    double payload_bits, modulation_bits, code_rate; /* of one block */
    double bits_per_re;                              /* of payload, in a resource element or cell */
};

/* For `derive`. The owner follows each name after a dot, or is NULL. */
void link_derive_coding(struct value *derived, const char *owner, struct link_coding coding);

/* The throughput without errors, for a link that has a time base; see results/throughput.h. */
void link_derive_peak(struct value *derived, const char *owner, double mbps);
