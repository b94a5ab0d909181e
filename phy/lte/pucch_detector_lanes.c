/* The detectors. docs/pucch.md says when each one helps. */
#include "phy/lte/pucch_detector_lanes.h"

const struct pucch_detector pucch_dtx_none PER_ISA(pucch_dtx_none) = {
    {"none", "takes every user to have sent."}};

const struct pucch_detector pucch_dtx_energy PER_ISA(pucch_dtx_energy) = {
    {"energy", "tests the despread energy."}, .threshold_count = 1, {"energy_threshold"}};

static struct dtx_statistic projection(enum pucch_format format,
                                       const struct pucch_reading *reading)
{
    (void)format;
    return (struct dtx_statistic){reading->q.re};
}

const struct pucch_detector pucch_dtx_coherent PER_ISA(pucch_dtx_coherent) = {
    {"coherent", "also tests the real part of the coherent output, in format 1a."},
    .refused_formats = 1U << PUCCH_FORMAT_1 | 1U << PUCCH_FORMAT_1B,
    .threshold_count = 3,
    .thresholds = {"energy_threshold", "ack_threshold", "nack_threshold"},
    .statistic = projection,
};

static struct dtx_statistic angle(enum pucch_format format, const struct pucch_reading *reading)
{
    return (struct dtx_statistic){pucch_off_axis(format, reading->q)};
}

const struct pucch_detector pucch_dtx_off_axis PER_ISA(pucch_dtx_off_axis) = {
    {"off_axis", "also tests that output's angle from a rotated neighbour's axis."},
    .refused_formats = 1U << PUCCH_FORMAT_1,
    .threshold_count = 2,
    .thresholds = {"energy_threshold", "off_axis_deg"},
    .statistic = angle,
    .in_degrees = true,
};
