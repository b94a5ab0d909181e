/* The metrics of ACK/NACK detection. */
#pragma once

#include "sim/legs/ack_keys.h"
#include "sim/links/link.h"

enum ack_metric {
    METRIC_ACK_TO_NACK,
    METRIC_NACK_TO_ACK,
    METRIC_ACK_MISSED,
    METRIC_DTX_TO_ACK,
    METRIC_DTX_MISSED,
    ACK_METRICS
};

/* Rows of a metric table, in that order. */
#define ACK_METRIC_ROWS                                                                        \
    {"ack_to_nack", "ACK-to-NACK rate", "ACK bits decided as NACK."},                          \
        {"nack_to_ack", "NACK-to-ACK rate", "NACK bits decided as ACK."},                      \
        {"ack_missed", "Missed-ACK rate", "ACK bits decided as NACK or as DTX."},              \
        {"dtx_to_ack", "DTX-to-ACK rate", "Bits that were not sent, decided as ACK."},         \
    {                                                                                          \
        "dtx_missed", "Missed-DTX rate", "Bits that were not sent, decided as ACK or as NACK." \
    }

/* Marks the metrics that a user gives an opportunity. With no bits, its presence is an ACK. */
void ack_mark_metrics(const struct ack_settings *ack, bool has_bits,
                      struct link_metric metrics[ACK_METRICS]);

/* Chooses those for the default figure. */
void ack_choose_plotted(bool detects_dtx, struct link_metric metrics[ACK_METRICS]);
