/* Power-delay profiles. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/arena.h"

enum { CHANNEL_MOST_TAPS = 1024 };

enum channel_profile {
    PROFILE_AWGN,
    PROFILE_FLAT,
    PROFILE_IID,
    PROFILE_EPA,
    PROFILE_EVA,
    PROFILE_ETU,
    PROFILE_TU6,
    PROFILE_TU6_200NS,
    PROFILE_PEDA,
    PROFILE_PEDB,
    PROFILE_VEHA,
    PROFILE_TDL_A,
    PROFILE_TDL_B,
    PROFILE_TDL_C,
    PROFILE_CUSTOM,
    PROFILE_COUNT,
};

/* Indexed by enum channel_profile; ends with NULL. */
extern const char *const profile_names[PROFILE_COUNT + 1];

struct published_tap {
    double delay; /* ns, or multiples of the rms delay spread where profile_is_scaled */
    double power_db;
};

/* Powers sum to 1. */
struct delay_profile {
    uint32_t taps;
    const double *delay_s, *power; /* [tap] */
};

/* Whether the profile needs a delay spread (TR 38.901 7.7.3). */
bool profile_is_scaled(enum channel_profile profile);

/* Any profile but PROFILE_CUSTOM. The flat ones have one tap without delay. False if memory ran
 * out. */
bool profile_get(enum channel_profile profile, double delay_spread_ns, struct delay_profile *out,
                 struct arena *arena);

/* Only the differences between the powers count. False if memory ran out. */
bool profile_from_taps(const struct published_tap *taps, uint32_t count, double unit_ns,
                       struct delay_profile *out, struct arena *arena);
