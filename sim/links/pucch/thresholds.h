/* The DTX detectors' thresholds: given, exact, or calibrated. docs/pucch.md has the rules. */
#pragma once

#include "sim/links/pucch/settings.h"

/* Something was sent if the energy reaches its threshold, and q passes the detector's own test. */
struct pucch_thresholds {
    float energy;
    float ack_below, nack_above; /* coherent */
    float off_axis;              /* the sine of the angle */
};

struct pucch_plan;

bool pucch_calibrates(const struct pucch_settings *settings);

/* Fills plan->thresholds. False if memory ran out. */
bool pucch_set_thresholds(struct pucch_plan *plan, const struct calibration_source *source,
                          const struct link_setup *setup, struct arena *arena);

/* For the results: the names of a detector's thresholds, and their values. */
void pucch_name_thresholds(enum pucch_dtx dtx, struct link_facts *facts);
double pucch_threshold_value(const void *memory, size_t index, size_t point);
