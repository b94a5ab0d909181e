/* A terminal's ACK/NACK bits, and the metrics of their detection. */
#pragma once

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

struct ack_settings {
    struct number_list bits;
    double probability, dtx_probability;
};

/* For a struct that has them as its member `ack`. */
#define ACK_KEYS(type)                                                    \
    {"ack",                                                               \
     KEY_INTEGERS,                                                        \
     offsetof(type, ack.bits),                                            \
     .min = 0,                                                            \
     .max = 1,                                                            \
     .most = 2,                                                           \
     .help = "Fixed bits in place of random ones; 1 is ACK."},            \
        {"ack_probability",                                               \
         KEY_REAL,                                                        \
         offsetof(type, ack.probability),                                 \
         .min = 0,                                                        \
         .max = 1,                                                        \
         .fallback = "0.5",                                               \
         .help = "For each bit of a user that sends."},                   \
    {                                                                     \
        "dtx_probability", KEY_REAL, offsetof(type, ack.dtx_probability), \
            .min = 0, .max = 1, .fallback = "0",                          \
            .help = "That the user sends no ACK/NACK in a trial."         \
    }

/* For entry `index` of `users`, which sends that many bits. `without` says why there are none. */
bool ack_validate(const struct ack_settings *ack, size_t index, uint32_t bits, const char *without,
                  const struct checker *checker);

/* Marks the metrics that a user gives an opportunity. With no bits, its presence is an ACK. */
void ack_mark_metrics(const struct ack_settings *ack, bool has_bits,
                      struct link_metric metrics[ACK_METRICS]);

/* Chooses those for the default figure. */
void ack_choose_plotted(bool detects_dtx, struct link_metric metrics[ACK_METRICS]);
