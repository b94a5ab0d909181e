/* A link is one kind of experiment: it wires a transmitter, a channel and a receiver, and counts.
 * The engine knows links only through this descriptor. docs/architecture.md shows how to add one.
 *
 * For each curve of a study (a variant at one value of every axis but the noise axis):
 *
 *     settings    filled from `keys`, then completed by validate
 *     plan        made once by create; read-only afterwards, and shared by all threads
 *     workspace   scratch memory, one for each thread
 *
 * Each lives in an arena, so there is nothing to destroy; arena_defer covers other resources. */
#pragma once

#include <stdatomic.h>

#include "core/isa.h"
#include "plots/figure.h"
#include "results/results.h"
#include "results/sigmf.h"
#include "sim/scenario/checker.h"
#include "sim/scenario/keys.h"

/* A row of a link's metric table, which ends with {0}. */
struct metric_info {
    const char *name;
    const char *label; /* for an axis */
    const char *help;
};

/* A metric as one curve counts it. */
struct link_metric {
    const char *name, *label;
    bool measured;      /* false if these settings give it no opportunity */
    bool plotted;       /* in the default figure */
    double burst_limit; /* see estimate_rate */
    struct mean_form mean;
    bool too_rare; /* for the default stop rule to wait for */
};

/* The sizes of a vfloat and of a vcomplex with AVX-512, for estimates of memory. */
enum { VECTOR_BYTES = MOST_LANES * sizeof(float), COMPLEX_VECTOR_BYTES = 2 * VECTOR_BYTES };

/* What validate tells the engine about a curve. */
struct link_facts {
    size_t metric_count; /* the tallies of one point in a job */
    const struct link_metric *metrics;
    size_t parameter_count;
    const char *const *parameters; /* names of the values that `parameter` gives */

    /* Stop rules look at whole blocks. About a millisecond's work, a multiple of MOST_LANES if
     * trials share vectors, and a function of the settings alone, so that counts do not depend on
     * the machine. */
    uint32_t block_trials;
    double payload_bits_per_symbol; /* turns Eb/N0 into SNR; 0 if the link has no ebn0_db */
    bool noiseless;                 /* these settings need no noise axis */
    bool weighted;                  /* run does importance sampling, as the checker asked */

    /* Optional: a default that depends on other keys, and so is not in the key table. */
    struct implied_default {
        const char *section, *key;
        int32_t value;
    } implied;

    /* The plan and one workspace with AVX-512 take memory_bytes, and point_bytes more for each
     * point of the curve: to a factor of 2, wherever the sum can pass 50 MB. */
    double memory_bytes, point_bytes;
};

struct link_setup {
    uint64_t seed;
    enum isa isa;
    int32_t threads; /* that create may use */
    size_t point_count;
    const double *snr_db;                                   /* [point] */
    const atomic_int *interrupt;                            /* or NULL */
    void (*on_calibration)(void *context, double fraction); /* or NULL */
    void *context;
};

/* A long create may then return early; its plan will not be used. */
static inline bool link_interrupted(const struct link_setup *setup)
{
    return setup->interrupt && atomic_load(setup->interrupt) != 0;
}

/* Trials first .. end - 1 at the points that still run. */
struct link_job {
    uint64_t first, end;
    size_t point_count;
    const uint32_t *points;        /* indices into link_setup.snr_db */
    struct running_tally *tallies; /* [position in `points`][metric] */
};

/* What a link shows of one trial. */
struct link_trace {
    uint64_t trial;
    struct value *stages; /* a map to add to */
    struct arena *arena;  /* of all that is given back */

    struct figure *figure;   /* to fill, or NULL */
    uint64_t picture_trials; /* from `trial` on, for a scatter or a histogram */
    bool figure_is_static;   /* set by the link: it depends on neither noise nor trial */

    struct recording *recording; /* to fill, or NULL */
    bool record_sent;            /* the transmitters' sum in place of the received signal */
};

/* The part of a link that is compiled for each instruction set. */
struct link_kernel {
    /* NULL if memory ran out. */
    void *(*create_workspace)(const void *plan, struct arena *arena);

    /* Must not allocate, lock or do I/O, and must give each trial the same outcome in any job. */
    void (*run)(const void *plan, void *workspace, const struct link_job *job);

    /* One trial at point 0, stage by stage. */
    void (*trace)(const void *plan, void *workspace, struct link_trace *trace);
};

struct link {
    const char *name, *summary;
    const char *snr_definition; /* or NULL for that of TS 36.104 */
    const struct key *keys;
    size_t settings_size;
    const struct metric_info *metrics;

    bool (*validate)(void *settings, const struct checker *checker, struct link_facts *facts);

    /* Adds the static report to a map. False if it found a fault, such as a collision. */
    bool (*check)(const void *settings, struct value *report);

    /* Optional. The exact rate of a metric, or NaN where none is known. */
    double (*closed_form)(const void *settings, size_t metric, double snr_db);

    /* NULL if memory ran out. */
    const void *(*create)(const void *settings, const struct link_setup *setup,
                          struct arena *arena);

    const struct link_kernel *kernels[ISA_COUNT];

    /* Optional. A value that the plan chose for a point, such as a threshold. */
    double (*parameter)(const void *plan, size_t parameter, size_t point);
};

/* Ends with NULL. */
extern const struct link *const links[];

/* NULL if there is none of that name. */
const struct link *link_find(const char *name);

/* One entry for each row of a metric table: measured, plotted, and free to fail a whole trial. */
struct link_metric *link_metrics_from(const struct metric_info *table, struct link_facts *facts,
                                      struct arena *arena);

/* [point]: the amplitude of the noise, relative to a signal of unit power. */
float *link_noise_amplitudes(const struct link_setup *setup, struct arena *arena);
