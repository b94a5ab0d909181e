/* A terminal's ACK/NACK bits. */
#pragma once

#include "sim/legs/leg.h"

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
