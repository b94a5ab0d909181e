/* The C interface of linksim. docs/library.md has examples.
 *
 * The library never prints and never exits. A function that can fail returns false or NULL, and
 * fills a struct linksim_error. One thread at a time may use a handle, but for linksim_cancel.
 *
 * Start each struct that you fill from zeros, and set its `interface` to LINKSIM_INTERFACE. Later
 * releases only add members at the end, and read no more of them than your interface had. Lists of
 * pointers end with NULL, and may themselves be NULL. */
#ifndef LINKSIM_H
#define LINKSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

#define LINKSIM_INTERFACE 1

/* The release, such as "0.3.0". */
const char *linksim_version(void);

enum linksim_cause {
    LINKSIM_FAILED = 1,   /* the machine or a receiver */
    LINKSIM_BAD_INPUT = 2 /* a scenario, an argument or a file */
};

struct linksim_error {
    enum linksim_cause cause;
    char message[1536];
};

/* ---- Arrays: what a trial holds at the antennas. `linksim keys LINK` lists them. ---- */

enum linksim_group {
    LINKSIM_OBSERVED, /* a real receiver has it */
    LINKSIM_GENIE,    /* a receiver gets it only by asking */
    LINKSIM_TRUTH,
    LINKSIM_DECIDED, /* by the scenario's receiver */
    LINKSIM_ANSWER   /* a receiver may give it */
};

enum linksim_type {
    LINKSIM_COMPLEX, /* two floats: real, imaginary */
    LINKSIM_REAL,    /* float */
    LINKSIM_BIT,     /* uint8_t, 0 or 1 */
    LINKSIM_INTEGER  /* int32_t */
};

struct linksim_array {
    const char *name, *help;
    enum linksim_group group;
    enum linksim_type type;
    size_t rank; /* within one trial, as are the next four */
    const char *const *dimensions;
    const size_t *shape;
    size_t size, bytes; /* the number of elements, and their memory */
    void *data;         /* [trial][...], with the last dimension running fastest */
    bool given;         /* see linksim_answer */
};

/* ---- Your own receiver ---- */

struct linksim_option {
    const char *name;
    double number;    /* NaN unless it is a number; a flag is 0 or 1 */
    const char *text; /* NULL unless it is text */
};

/* Trials in no particular order. They may be of different SNRs and retransmissions. */
struct linksim_batch {
    size_t trials;
    size_t array_count;
    struct linksim_array *arrays; /* those that the receiver may see, and its answers */
    size_t option_count;
    const struct linksim_option *options; /* receiver.options */
    const char *options_json;             /* the same, as a JSON object */
};

struct linksim_receiver {
    uint32_t interface;
    const char *name;         /* for receiver.use */
    const char *version;      /* a study does not continue under another */
    const char *const *genie; /* the genie's arrays that it is to be told */
    size_t batch_trials;      /* about how many it likes at once; 0 for 1024 */
    bool concurrent;          /* it may be called by several threads at the same time */

    /* Its `presence` does not change when signal and noise are scaled alike, and is 1 or more at
     * its threshold. One calibration on noise then serves all SNRs. */
    bool presence_is_noise_ratio;

    /* Fills the answers that it gives, each trial's as a function of that trial alone. If it
     * returns false, with a message in the error, the run ends and saves what it has counted. */
    bool (*receive)(void *context, struct linksim_batch *batch, struct linksim_error *error);

    /* Optional, for a host that owns its arrays: called on the same thread before the inputs are
     * filled, it may set their `data` to its own memory. */
    void (*prepare)(void *context, struct linksim_batch *batch);
    void *context;
};

/* A plug-in defines this function, and need not link to the library. */
const struct linksim_receiver *const *linksim_plugin(void);

/* NULL if the receiver has no input of that name. */
static inline const struct linksim_array *linksim_input(const struct linksim_batch *batch,
                                                        const char *name)
{
    for (size_t i = 0; i < batch->array_count; i++)
        if (batch->arrays[i].group != LINKSIM_ANSWER && strcmp(batch->arrays[i].name, name) == 0)
            return &batch->arrays[i];
    return NULL;
}

/* Says that the receiver gives this answer, which starts as zeros. NULL if the link takes none. */
static inline const struct linksim_array *linksim_answer(struct linksim_batch *batch,
                                                         const char *name)
{
    for (size_t i = 0; i < batch->array_count; i++) {
        if (batch->arrays[i].group == LINKSIM_ANSWER && strcmp(batch->arrays[i].name, name) == 0) {
            batch->arrays[i].given = true;
            return &batch->arrays[i];
        }
    }
    return NULL;
}

static inline double linksim_number(const struct linksim_batch *batch, const char *option,
                                    double unless_given)
{
    for (size_t i = 0; i < batch->option_count; i++)
        if (strcmp(batch->options[i].name, option) == 0)
            return batch->options[i].number;
    return unless_given;
}

/* ---- Studies ---- */

struct linksim_progress {
    double fraction; /* of the study, a pass of an automatic sweep, a calibration or an export */
    uint64_t trials; /* so far */
    size_t curve, curve_count;
    bool calibrating;
};

/* The study keeps copies of all this, but for the contexts. */
struct linksim_scenario {
    uint32_t interface;
    const char *path;        /* of the file; with `text`, only a name for messages */
    const char *text;        /* or NULL to read the file */
    size_t length;           /* of that text, or 0 if a zero ends it */
    const char *const *sets; /* each KEY=VALUE, as for --set */
    const struct linksim_receiver *const *receivers;
    bool only_inspect; /* it will not be run, and so needs no sweep */

    /* Each may be NULL. They are called by one thread at a time, but not always by yours. */
    void (*on_progress)(void *context, const struct linksim_progress *progress);
    void (*on_message)(void *context, bool is_warning, const char *line);
    void *context;
};

struct linksim_study;

/* Reads the scenario, and validates every curve. */
struct linksim_study *linksim_load(const struct linksim_scenario *scenario,
                                   struct linksim_error *error);
void linksim_free(struct linksim_study *study);

/* The report of `linksim check`, valid until the next one. *sound is false if it names a fault. */
const char *linksim_check(struct linksim_study *study, bool as_json, bool *sound,
                          struct linksim_error *error);

struct linksim_run_options {
    uint32_t interface;
    const char *output; /* the results file, which is continued if it exists; or NULL for none */
    bool fresh;         /* replace it instead */
    int32_t threads;    /* 0 for all cores, or as many as the memory holds */
    int32_t shard_index, shard_count; /* a count of 0 for the whole study */
    double checkpoint_s;              /* 0 for an interval that grows from 1 to 30 s */
};

/* Once for a study. Whatever was counted is saved, also after an error or a cancellation; a run
 * that was cancelled returns true. */
bool linksim_run(struct linksim_study *study, const struct linksim_run_options *options,
                 struct linksim_error *error);

/* Ends the study's run or export soon. Any thread may call it, and so may a signal handler. */
void linksim_cancel(struct linksim_study *study);

/* ---- Results ---- */

struct linksim_results;

/* They belong to the study. NULL until its run has come as far as simulating. */
struct linksim_results *linksim_results_of(struct linksim_study *study);

struct linksim_results *linksim_open(const char *path, struct linksim_error *error);
void linksim_close(struct linksim_results *opened);

bool linksim_is_complete(const struct linksim_results *results);

struct linksim_axis {
    const char *name;
    size_t length;
    const char *const *labels;
    const double *numbers; /* NULL unless every value is a number */
};

/* Axis 0 is `variant`. Points are numbered over the axes, with the last running fastest. False
 * beyond the last. */
bool linksim_axis(const struct linksim_results *results, size_t index, struct linksim_axis *axis);

/* NULL beyond the last. */
const char *linksim_metric(const struct linksim_results *results, size_t index);

struct linksim_point {
    double value, ci_low, ci_high; /* NaN without any opportunity */
    double events, opportunities;  /* NaN for a mean */
    uint64_t trials;
    const char *stopped_by;
};

/* False if there is no such metric or point. */
bool linksim_point(const struct linksim_results *results, const char *metric, size_t index,
                   struct linksim_point *point);

/* As `linksim show` prints them. */
enum linksim_format {
    LINKSIM_TABLE,
    LINKSIM_CSV,
    LINKSIM_JSON, /* this has the required SNRs, gains, thresholds and verdicts too */
    LINKSIM_REQUIREMENTS,
    LINKSIM_ERROR_TRIALS,
    LINKSIM_DOUBTS,    /* one line for each thing that finished results leave in doubt */
    LINKSIM_CROSSINGS, /* CSV of the required SNRs, the gains, and what the link derives */
    LINKSIM_BRIEF      /* for one screen, with the finding; its layout may change */
};

/* Valid until the next call for these results. */
const char *linksim_text(struct linksim_results *results, enum linksim_format format,
                         struct linksim_error *error);

/* Draws a .png, .svg, .pdf or .tex as the scenario asks. `sets` is NULL, or a list of KEY=VALUE
 * that ends in NULL and changes the title, the baseline or keys below plot for this figure alone.
 */
bool linksim_plot(const struct linksim_results *results, const char *path, const char *const *sets,
                  struct linksim_error *error);

/* ---- Trials: the very ones that linksim_run simulates ---- */

struct linksim_selection {
    uint32_t interface;
    const char *variant;       /* NULL for the first */
    const char *const *at;     /* each AXIS=VALUE; the SNR may be any number */
    const char *const *arrays; /* NULL for all but `signal` and `noise` */
};

struct linksim_trials;

/* Close them before the study is freed. */
struct linksim_trials *linksim_trials_open(struct linksim_study *study,
                                           const struct linksim_selection *selection,
                                           struct linksim_error *error);
void linksim_trials_close(struct linksim_trials *trials);

struct linksim_layout {
    double snr_db, noise_variance;
    size_t array_count;
    const struct linksim_array *arrays; /* without data */
};

const struct linksim_layout *linksim_trials_layout(const struct linksim_trials *trials);

/* Writes trials first .. first + count - 1 of each array into data[array], which is yours. */
bool linksim_trials_read(struct linksim_trials *trials, uint64_t first, size_t count,
                         void *const *data, struct linksim_error *error);

/* Writes them to a new HDF5 file, or with `replace` in place of an earlier one. After a
 * cancellation it holds the first *count of them. */
bool linksim_export(struct linksim_trials *trials, const char *path, bool replace, uint64_t first,
                    uint64_t *count, struct linksim_error *error);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
