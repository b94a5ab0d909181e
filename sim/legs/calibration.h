/* Finding a detector's threshold for a rate of false ACKs, by simulating trials of its own. */
#pragma once

#include "core/largest.h"
#include "sim/legs/leg.h"

enum { CALIBRATION_TRIALS = 2 * MOST_LANES };

/* One pass of a calibration, as one thread sees it. */
struct calibration_tails {
    bool with_users; /* or noise alone */
    size_t point_count;
    const float *noise_amplitudes; /* [point] */
    const float
        *gates; /* [point]: what the first statistic must reach for a sample to enter `second` */

    /* [point]: statistics where nothing was sent, once for each bit that would be read as ACK */
    struct largest *first, *second;
    uint64_t bits;  /* that were looked at */
    bool is_futile; /* the receiver gives no statistic, so the pass has ended early */
};

/* The part of a calibration that is compiled for each instruction set. */
struct calibrator {
    void *(*create_workspace)(const void *owner, struct arena *arena);

    /* Adds CALIBRATION_TRIALS trials. */
    void (*sample)(const void *owner, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails);
    size_t lanes;
};

struct calibration_source {
    const struct calibrator *calibrator;
    const void *owner;        /* the link's plan */
    double samples_per_trial; /* on average, at most */
    uint32_t bits_per_sample; /* at most */
};

/* The keys receiver.dtx_to_ack and receiver.calibration_samples. */
struct calibration_goal {
    double dtx_to_ack;
    int64_t samples;
};

#define CALIBRATION_KEYS(type, member)                                                            \
    {"dtx_to_ack",                                                                                \
     KEY_REAL,                                                                                    \
     offsetof(type, member) + offsetof(struct calibration_goal, dtx_to_ack),                      \
     .min = 1e-12,                                                                                \
     .max = 0.5,                                                                                  \
     .fallback = "0.01",                                                                          \
     .help = "The rate of false ACKs that the thresholds are set for."},                          \
    {                                                                                             \
        "calibration_samples", KEY_COUNT,                                                         \
            offsetof(type, member) + offsetof(struct calibration_goal, samples),                  \
            .min = 100, .max = 1e12,                                                              \
            .help = "Decisions without a transmission to calibrate on. 2000 / dtx_to_ack unless " \
                    "given, up to 2e7."                                                           \
    }

/* Fills in the default number of samples, and checks it if a calibration is needed. */
bool calibration_validate(struct calibration_goal *goal, bool needed,
                          const struct checker *checker);

/* Fills in the tails, the same for any number of threads. False if memory ran out. */
bool calibration_run(const struct calibration_source *source, struct calibration_goal goal,
                     const struct plan_setup *setup, struct calibration_tails *tails,
                     struct arena *arena);

/* What that share of the bits reached, or `otherwise` if fewer were read as ACK at all. */
float calibration_threshold(struct largest *tail, double share, uint64_t bits, float otherwise);
