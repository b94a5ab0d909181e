/* The DTX detectors' thresholds: given, exact, or from a calibration. docs/pucch.md has the rules.
 */
#pragma once

#include "core/largest.h"
#include "sim/links/pucch/settings.h"

/* Something was sent if the energy reaches its threshold, and q passes the detector's own test. */
struct pucch_thresholds {
    float energy;
    float ack_below, nack_above; /* coherent */
    float off_axis;              /* the sine of the angle */
};

/* One pass of a calibration, as one thread sees it. */
struct calibration_tails {
    bool with_users; /* or noise alone */
    size_t point_count;
    const float *noise_amplitudes; /* [point] */
    float gate;                    /* what the energy must reach for a sample to enter `second` */

    /* [point]: the statistics of silent users, once for each bit that would be read as ACK */
    struct largest *energy, *second;
    uint64_t bits; /* that were looked at */
};

struct pucch_plan;

/* The part of a calibration that is compiled for each instruction set. */
struct calibrator {
    void *(*create_workspace)(const void *owner, struct arena *arena);

    /* Adds MOST_LANES trials. */
    void (*sample)(const void *owner, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails);
};

struct calibration_source {
    const struct calibrator *calibrator;
    const void *owner;        /* the link's plan */
    double samples_per_trial; /* on average, at most */
    uint32_t bits_per_sample; /* at most */
};

bool pucch_calibrates(const struct pucch_settings *settings);

/* Fills plan->thresholds. False if memory ran out. */
bool pucch_set_thresholds(struct pucch_plan *plan, const struct calibration_source *source,
                          const struct link_setup *setup, struct arena *arena);

/* For the results: the names of a detector's thresholds, and their values. */
void pucch_name_thresholds(enum pucch_dtx dtx, struct link_facts *facts);
double pucch_threshold_value(const void *memory, size_t index, size_t point);
