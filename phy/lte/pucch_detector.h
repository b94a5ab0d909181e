/* The PUCCH's DTX detectors. The first test is always of the receiver's energy. A detector may add
 * a statistic of the coherent output q, whose thresholds the leg's calibration finds. */
#pragma once

#include "core/part.h"
#include "phy/lte/pucch.h"

enum { PUCCH_MOST_THRESHOLDS = 3 };

struct pucch_reading;
struct dtx_statistic; /* one value for each lane */

struct pucch_detector {
    struct part part;
    uint32_t refused_formats; /* one bit for each enum pucch_format */

    /* Their names as keys and in the results: the energy's, then the statistic's upper one, or its
     * lower and upper. DTX lies under the upper; with two, ACK lies below the lower. */
    size_t threshold_count;
    const char *thresholds[PUCCH_MOST_THRESHOLDS];

    /* NULL without a second test. */
    struct dtx_statistic (*statistic)(enum pucch_format format,
                                      const struct pucch_reading *reading);

    /* The thresholds are given in degrees, and the statistic is the sine of that angle. */
    bool in_degrees;
};

extern const struct part_entry pucch_detectors[]; /* of struct pucch_detector */

/* On the scales of the energy and of the statistic. */
struct pucch_thresholds {
    float energy, lower, upper;
};
