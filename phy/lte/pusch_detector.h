/* The DTX detectors for HARQ-ACK on the PUSCH, which tell it from the data that are in its place
 * after DTX. Each is a statistic, whose threshold comes from its formula or from the leg's
 * calibration. docs/pusch.md gives the methods. */
#pragma once

#include "core/part.h"
#include "phy/lte/pusch.h"

struct pusch_codeword; /* see pusch_rx_lanes.h */
struct control_reading;

struct pusch_detector {
    struct part part;

    /* The HARQ-ACK in a user's codewords, with the statistic as its evidence. `rows_up` is as in
     * pusch_read_control, and is 0 where the threshold has a formula. */
    struct control_reading (*read)(const struct pusch_codeword *codewords, uint32_t count,
                                   uint32_t rows_up);
    bool always_believes;

    /* What the statistic must exceed, so that data in the ACK's place give `false_acks` per bit.
     * Without this formula it is calibrated, and never set under lowest_threshold. */
    double (*threshold)(uint32_t ack_bits, double false_acks);
    float lowest_threshold;

    /* Optional. About the most that an ACK on so many layers gives it, in standard deviations. */
    double (*ceiling)(const struct pusch_format *format, uint32_t layers);
};

extern const struct part_entry pusch_detectors[]; /* of struct pusch_detector */
