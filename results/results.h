/* A study's results in memory. docs/results.md describes the file that stores them.
 *
 * Points are numbered row-major over [variant, axis...]. A curve is the set of points that differ
 * only along the noise axis (SNR or Eb/N0); they are simulated together. */
#pragma once

#include <stddef.h>

#include "core/arena.h"
#include "results/interval.h"
#include "results/shard.h"

enum { RESULTS_MOST_AXES = 8, RESULTS_MOST_TALLIES = 100000, NO_AXIS = -1 };
enum { RESULTS_MOST_DERIVED = 1024 };

/* The numbers stay inside the program; files hold the names. */
enum stop_reason {
    STOP_UNFINISHED,
    STOP_TRIALS,
    STOP_MIN_ERRORS,
    STOP_RELATIVE_ERROR,
    STOP_FLOOR,
    STOP_MAX_TRIALS,
    STOP_TOLERANCE, /* these three only under an automatic sweep */
    STOP_NO_CROSSING,
    STOP_SKIPPED,
    STOP_REASON_COUNT,
};

extern const char *const stop_reason_names[STOP_REASON_COUNT];

struct axis {
    const char *name;
    size_t count;
    const char **labels;
    double *numbers; /* NULL unless every value is a number */
};

/* A mean is counted as a rate too, of what is wasted: the mean is offset + scale * rate.
 * Both are 0 for a plain rate. */
struct mean_form {
    double offset, scale;
};

static inline bool is_mean(struct mean_form form)
{
    return form.offset != 0 || form.scale != 0;
}

struct metric {
    const char *name, *description;
    struct tally *tallies; /* [point] */
    double *burst_limit;   /* [point]: see estimate_rate; 0 where the metric does not apply */
    bool mean;
    double *offset, *scale; /* [point]: 0 and 1 for a rate */
    double *theory;         /* [point]: the closed form, or NaN */
    size_t target_count;
    const double *targets;
    bool plotted; /* in the default figure */
};

/* A value that a link chose for each point, such as a detector's threshold. */
struct parameter {
    const char *name;
    double *values; /* [point]; NaN where it does not apply */
};

/* A curve's metric must be no worse than the limit at that SNR; without one (NaN), at any point. */
struct requirement {
    size_t curve, metric;
    double limit, snr_db;
};

/* The releases of linksim that have written to a file, each once, in the order of their coming. */
struct releases {
    size_t count;
    const char **names;
};

struct results {
    const char *title, *link, *program_version, *snr_definition;
    const char *scenario, *scenario_resolved;
    uint64_t seed;
    struct releases releases; /* none until the results have been in a file */

    struct axis variants;
    size_t axis_count;
    struct axis axes[RESULTS_MOST_AXES];
    int32_t noise_axis; /* or NO_AXIS */
    int32_t plot_axis;  /* the default figure's horizontal axis, or NO_AXIS */

    /* [variants, then each axis]: the step, from 1, at which the baseline of gains holds it; 0
     * where it follows the curve. All zeros stand for the first variant. */
    uint32_t baseline[1 + RESULTS_MOST_AXES];

    size_t point_count;
    uint64_t *trials;             /* [point]: the first so many, of the shard, are in the tallies */
    enum stop_reason *stopped_by; /* [point] */
    const char **settings;        /* [curve]: equal text means the same simulation */

    bool *weighted;    /* [point]: by importance sampling */
    uint64_t *planned; /* [point]: the trials that an automatic sweep wants; else NULL */

    struct shard shard;
    uint64_t *block_trials; /* [point]: by which shards are dealt; NULL unless this is one */

    size_t metric_count, parameter_count;
    struct metric *metrics;
    struct parameter *parameters;

    /* What the link derives from its settings, such as a code rate. Their values are [curve]. */
    size_t derived_count;
    struct parameter *derived;

    size_t requirement_count;
    struct requirement *requirements;
};

/* Sets point_count and allocates the arrays, given the axes and the numbers of metrics and
 * parameters. Tallies start empty, theory and parameters as NaN. False if memory ran out. */
bool results_allocate(struct results *results, struct arena *arena);

/* The points along one axis with all else fixed form a line. NO_AXIS makes each point a line. */
size_t results_line_length(const struct results *results, int32_t axis);
size_t results_line_count(const struct results *results, int32_t axis);
size_t results_line_point(const struct results *results, int32_t axis, size_t line, size_t step);

size_t results_variant_of(const struct results *results, size_t point);
size_t results_step_of(const struct results *results, size_t point, size_t axis);

/* NULL if there is none of that name. */
struct metric *results_metric(const struct results *results, const char *name);

/* NO_AXIS if there is none of that name. */
int32_t results_axis(const struct results *results, const char *name);

/* What was counted, and the metric's own value; for a rate they are the same. */
struct estimate results_rate(const struct results *results, const struct metric *metric,
                             size_t point);
struct estimate results_estimate(const struct results *results, const struct metric *metric,
                                 size_t point);

/* From the one to the other. */
struct estimate metric_value(const struct metric *metric, size_t point, struct estimate rate);

/* The rate at which a metric has that value on a curve. For a mean that cannot vary, it is
 * infinite: positive if the mean is no more than the value, else negative. */
double results_rate_for(const struct results *results, const struct metric *metric, size_t curve,
                        double value);

/* The SNRs are the probes of a search for the targets. */
static inline bool results_are_searched(const struct results *results)
{
    return results->planned != NULL;
}

bool results_complete(const struct results *results);
bool results_any_weighted(const struct results *results);

/* Fills order[] with the axis's steps by rising number; text keeps its order. */
void axis_ascending(const struct axis *axis, size_t *order);

/* They are finished, and not one shard, which has too few trials. */
static inline bool results_can_be_judged(const struct results *results)
{
    return results_complete(results) &&
           (results->shard.count <= 1 || results->shard.index == SHARDS_MERGED);
}
