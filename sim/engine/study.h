/* A scenario, checked and laid out as curves, with empty results for the engine to fill. */
#pragma once

#include "results/results.h"
#include "sim/engine/stop.h"
#include "sim/links/link.h"
#include "sim/scenario/document.h"

struct curve {
    const struct common_settings *common;
    const void *settings; /* the link's */
    struct link_facts facts;
    const struct receiver *own_receiver; /* NULL unless it has one of the source's */
    const double *snr_db;                /* [step along the noise axis] */
    struct metric **metrics; /* [the link's metric]: its place in the results, or NULL */
    size_t measured_count;
    const struct metric **measured; /* those, and then the throughputs that share their tallies */
    size_t watched_count;
    const struct metric **watched; /* by the stop rule */
    double implied_floor;          /* stands in for stop.floor under a waterfall */
};

struct study {
    const struct link *link;
    const struct value *resolved; /* every key with its value, as a scenario */
    struct warning *warnings;
    size_t curve_count;
    struct curve *curves;
    struct results results;
    bool is_waterfall; /* see sim/engine/waterfall.h */
    const struct plot_settings *plot;

    struct scenario_source source; /* a copy, without levels */
    struct arena *replacement;     /* see study_replace */
};

enum study_purpose {
    STUDY_TO_RUN,
    STUDY_TO_INSPECT, /* needs no noise axis; without one, the SNR is STUDY_QUIET_SNR_DB */
};

#define STUDY_QUIET_SNR_DB 100.0

bool study_load(const struct scenario_source *source, enum study_purpose purpose,
                struct arena *arena, struct study *study, struct error *error);

/* Makes *study the other, which was loaded into `arena`, and takes that memory over. It is freed
 * with the first study's, or by the next replacement. */
void study_replace(struct study *study, const struct study *other, struct arena *arena);

/* Makes a study without counts one of several shards. */
bool study_make_shard(struct study *study, struct shard shard, struct arena *arena,
                      struct error *error);

/* The results' number of a curve's point. */
static inline size_t study_point(const struct study *study, size_t curve, size_t step)
{
    return results_line_point(&study->results, study->results.noise_axis, curve, step);
}

/* The points on each curve. */
static inline size_t study_steps(const struct study *study)
{
    return results_line_length(&study->results, study->results.noise_axis);
}
